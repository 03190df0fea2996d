/** Two forms that Git reads as people mean them, and ripgrep does not: POSIX classes, and a `}` that closes nothing. */

/** As members of a glob's class, in which a backslash is itself. */
const POSIX_CLASSES: Readonly<Record<string, string>> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  ascii: "\x01-\x7f",
  blank: " \t",
  cntrl: "\x01-\x1f\x7f",
  digit: "0-9",
  graph: '"-~!',
  lower: "a-z",
  print: " -~",
  punct: '"-.!:-@[-`{-~',
  space: " \t-\r",
  upper: "A-Z",
  word: "0-9A-Za-z_",
  xdigit: "0-9A-Fa-f",
};

/** An escape, a class (to the end, if it is never closed), or a brace. */
const TOKEN = /\\.|\[[!^]?\]?(?:\[:[a-z]+:\]|[^\]])*\]?|[{}]/gs;

/** The glob in ripgrep's syntax. */
export function inRipgrepSyntax(glob: string): string {
  if (!glob.includes("[:") && !glob.includes("}")) return glob;
  let depth = 0;
  return glob.replace(TOKEN, (token) => {
    if (token === "}" && depth === 0) return "\\}";
    if (token === "{" || token === "}") depth += token === "{" ? 1 : -1;
    return token[0] === "[" ? spelledOut(token) : token;
  });
}

/** A `-` after a POSIX class starts no range, so it moves to the end. */
function spelledOut(bracketed: string): string {
  let dash = false;
  const members = bracketed.slice(1).replace(/\[:([a-z]+):\](-?)/g, (whole, name: string, after: string) => {
    if (!Object.hasOwn(POSIX_CLASSES, name)) return whole;
    dash ||= after !== "";
    return POSIX_CLASSES[name];
  });
  return `[${dash ? members.replace(/-?\]$/, "-]") : members}`;
}
