import { runCommand } from "../cli/command.js";
import { grepCommand } from "../search/grep/command.js";
import { SERVER_MODE } from "./grep/server-mode.js";

void runCommand(grepCommand([SERVER_MODE]));
