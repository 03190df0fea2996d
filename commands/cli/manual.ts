import { type Description, flagsOf, helpOf } from "./help.js";

/** Text in which nothing is a request or an escape of roff's. */
function roff(text: string): string {
  const named = (character: string): string =>
    `\\[u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}]`;
  const escaped = text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq");
  return escaped.replace(/^\./gm, "\\&.").replace(/[^\n -~]/g, named);
}

/** A manual page in roff. `sections` come last, by their titles. */
export function manualPage(
  description: Description,
  version: string,
  sections: Readonly<Record<string, string>>,
): string {
  const { name, summary, usage, examples } = description;
  const options = flagsOf(description).flatMap(([long, flag]) => {
    const names = [...(flag.short ? [`-${flag.short}`] : []), `--${long}`].map((each) => `\\fB${roff(each)}\\fR`);
    const head = `${names.join(", ")}${flag.value ? ` \\fI${roff(flag.value)}\\fR` : ""}`;
    return [...(flag.section ? [`.SS ${roff(flag.section)}`] : []), ".TP", head, roff(helpOf(flag))];
  });
  return [
    `.TH ${name.toUpperCase()} 1 "" "Pullstar ${version}" "User Commands"`,
    ".SH NAME",
    `${roff(name)} \\- search text through an index`,
    ".SH SYNOPSIS",
    `.B ${roff(name)}`,
    roff(usage),
    ".SH DESCRIPTION",
    roff(summary),
    ".SH OPTIONS",
    ...options,
    ".SH EXAMPLES",
    ".nf",
    ...examples.map(roff),
    ".fi",
    ...Object.entries(sections).flatMap(([title, text]) => [`.SH ${title}`, roff(text)]),
    "",
  ].join("\n");
}
