/** A thread that searches and prints lots of files. */
import { helpWithLots } from "../../search/live/lot-helper.js";
import { forkOf } from "./printing/forks.js";

helpWithLots(forkOf);
