/** The package's entry point. Every name here is kept in all later releases. */
export * from "./search/index.js";
export * from "./service/client/index.js";
