/** Replacement templates, as ripgrep writes them: `$1`, `$name`, `${name}`, and `$$` for a dollar sign. */

/** Plain text, or a group by its number or name. Group 0 is the whole match. */
export type TemplatePiece = { readonly text: string } | { readonly group: number | string };

/** A name is as long as it can be, so `$1st` is the group `1st`. A `$` that starts no reference is itself. */
export function parseTemplate(template: string): TemplatePiece[] {
  return Array.from(template.matchAll(/\$(?:(\w+)|\{(\w+)\}|\$)?|[^$]+/g), ([text, bare, braced]) => {
    const name: string | undefined = bare ?? braced;
    if (name === undefined) return { text: text === "$$" ? "$" : text };
    return { group: /^\d+$/.test(name) ? Number(name) : name };
  });
}
