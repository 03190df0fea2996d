import type { Mode } from "../../search/grep/modes.js";

export const SERVER_MODE: Mode = {
  flags: ["server", "tls-cert", "tls-key", "tls-ca"],
  load: () => import("./remote-grep.js"),
};
