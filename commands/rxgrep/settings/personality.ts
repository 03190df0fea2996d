import type { Terminator } from "../../../ds-lib/corpus/lines.js";

/** All that differs between the program's two names. */
export interface Personality {
  readonly name: "rxgrep" | "rg";
  /** The environment variable that names a file of further arguments. */
  readonly configVariable: string;
  /** Whether `-A=3` is `-A3`. */
  readonly shortEquals: boolean;
  /** Whether patterns mean just what they mean to ripgrep. If not, an accented letter matches in either form. */
  readonly ripgrepPatterns: boolean;
  readonly lineEnds: Terminator;
  /** Whether files are read as they are, with ripgrep's way of noticing binary ones. */
  readonly verbatim: boolean;
  /** Whether an index, or a file of patterns, is just another file. */
  readonly plainOperands: boolean;
  /** Whether `-C` gives way to `-A` and `-B` side by side, wherever it stands. If not, the later undoes the earlier. */
  readonly contextMerges: boolean;
  /** Whether the last of `-c`, `-l`, `--json` and their kin counts. If not, counts win, and `--json` refuses both. */
  readonly lastFormatWins: boolean;
  /** Whether `--vimgrep` has colours on a terminal. */
  readonly vimgrepColors: boolean;
  /** Whether lines, counts and totals follow ripgrep 15 in the corners where rxgrep's own output was fixed before it. */
  readonly ripgrepCorners: boolean;
  /** Whether control characters in users' text are shown as escapes on a terminal. */
  readonly escapesControls: boolean;
  /** Whether advice goes to stderr. Some programs take any line there for a failure. */
  readonly hints: boolean;
  /** Whether errors begin with the words that ripgrep's clients look for, and searching no file is one. */
  readonly ripgrepErrors: boolean;
}

export const PERSONALITIES: Readonly<Record<Personality["name"], Personality>> = {
  rxgrep: {
    name: "rxgrep",
    configVariable: "PULLSTAR_CONFIG_PATH",
    shortEquals: false,
    ripgrepPatterns: false,
    lineEnds: "any",
    verbatim: false,
    plainOperands: false,
    contextMerges: false,
    lastFormatWins: false,
    vimgrepColors: false,
    ripgrepCorners: false,
    escapesControls: true,
    hints: true,
    ripgrepErrors: false,
  },
  rg: {
    name: "rg",
    configVariable: "RIPGREP_CONFIG_PATH",
    shortEquals: true,
    ripgrepPatterns: true,
    lineEnds: "lf",
    verbatim: true,
    plainOperands: true,
    contextMerges: true,
    lastFormatWins: true,
    vimgrepColors: true,
    ripgrepCorners: true,
    escapesControls: false,
    hints: false,
    ripgrepErrors: true,
  },
};
