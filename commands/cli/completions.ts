/** Scripts with which shells complete a command's flags, and their values. */
import { type Description, flagsOf } from "./help.js";

/** One way to type a flag. */
interface Spelling {
  /** With its dashes. */
  readonly word: string;
  readonly help: string;
  /** Undefined for a switch. With no choices, the value is completed as a path. */
  readonly choices: readonly string[] | undefined;
}

function spellingsOf(description: Description): Spelling[] {
  return flagsOf(description).flatMap(([long, { short, alias, negation, value, choices = [], help }]) => {
    const words = [`--${long}`, ...(short ? [`-${short}`] : []), ...(alias ? [`--${alias}`] : [])];
    return [
      ...words.map((word) => ({ word, help, choices: value ? choices : undefined })),
      ...(negation ? [{ word: `--${negation}`, help: `undo --${long}`, choices: undefined }] : []),
    ];
  });
}

function bash(name: string, spellings: Spelling[]): string[] {
  const offer = (words: readonly string[]): string => `COMPREPLY=($(compgen -W '${words.join(" ")}' -- "$word"))`;
  const valued = spellings.filter(({ choices }) => choices !== undefined);
  return [
    `_${name}() {`,
    `  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]}`,
    `  [[ $before == = ]] && before=\${COMP_WORDS[COMP_CWORD-2]}`,
    "  COMPREPLY=()",
    "  case $before in",
    ...valued.map(
      ({ word, choices = [] }) => `    ${word}) ${choices.length > 0 ? `${offer(choices)}; ` : ""}return ;;`,
    ),
    "  esac",
    `  if [[ $word == -* ]]; then ${offer(spellings.map(({ word }) => word))}; fi`,
    "}",
    `complete -o bashdefault -o default -F _${name} ${name}`,
  ];
}

function zsh(name: string, spellings: Spelling[]): string[] {
  const specs = spellings.map(({ word, help, choices }) => {
    const joins = choices === undefined ? "" : word.length === 2 ? "+" : "=";
    const value = choices === undefined ? "" : `:value:${choices.length > 0 ? `(${choices.join(" ")})` : "_files"}`;
    const spec = `*${word}${joins}[${help.replace(/[\\[\]:]/g, "\\$&")}]${value}`;
    return `    '${spec.replaceAll("'", "'\\''")}' \\`;
  });
  return [
    `#compdef ${name}`,
    `_${name}() {`,
    "  _arguments -s -S \\",
    ...specs,
    "    '*:path:_files'",
    "}",
    `if [[ $funcstack[1] == _${name} ]]; then _${name} "$@"; else compdef _${name} ${name}; fi`,
  ];
}

function fish(name: string, spellings: Spelling[]): string[] {
  const quoted = (text: string): string => `'${text.replace(/[\\']/g, "\\$&")}'`;
  return spellings.map(({ word, help, choices }) => {
    const option = word.length === 2 ? `-s ${word.slice(1)}` : `-l ${word.slice(2)}`;
    const value = choices === undefined ? "" : choices.length > 0 ? ` -x -a ${quoted(choices.join(" "))}` : " -r";
    return `complete -c ${name} ${option} -d ${quoted(help)}${value}`;
  });
}

function powershell(name: string, spellings: Spelling[]): string[] {
  const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
  return [
    `Register-ArgumentCompleter -Native -CommandName ${quoted(name)} -ScriptBlock {`,
    "  param($word, $line, $cursor)",
    "  $flags = @(",
    ...spellings.map(({ word, help }) => `    ,@(${quoted(word)}, ${quoted(help)})`),
    "  )",
    "  foreach ($flag in $flags) {",
    "    if ($word.StartsWith('-') -and $flag[0].StartsWith($word)) {",
    "      [System.Management.Automation.CompletionResult]::new($flag[0], $flag[0], 'ParameterName', $flag[1])",
    "    }",
    "  }",
    "}",
  ];
}

const SHELLS = { bash, zsh, fish, powershell };

export function completionScript(description: Description, shell: keyof typeof SHELLS): string {
  return `${SHELLS[shell](description.name, spellingsOf(description)).join("\n")}\n`;
}
