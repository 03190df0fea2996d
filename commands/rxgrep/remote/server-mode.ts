import type { Mode } from "../modes.js";

export const SERVER_MODE: Mode = {
  flags: ["server", "tls-cert", "tls-key", "tls-ca"],
  load: () => import("./remote-grep.js"),
};
