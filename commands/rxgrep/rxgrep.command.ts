import { runCommand } from "../cli/command.js";
import { command } from "./command.js";

void runCommand(command);
