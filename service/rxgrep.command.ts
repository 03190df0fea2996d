import { runCommand } from "../cli/command.js";
import { grepCommand } from "../search/grep/command.js";

void runCommand(grepCommand([]));
