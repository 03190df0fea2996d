import { runCommand } from "../cli/command.js";
import { grepCommand } from "./command.js";
import { SERVER_MODE } from "./remote/server-mode.js";

void runCommand(grepCommand([SERVER_MODE]));
