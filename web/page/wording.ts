/** The first call of `toLocaleString` takes longer than showing a page of results. */
export function figure(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

export function sentence(message: string): string {
  return message.replace(/^(?:invalid|the|a|this|these) /, (word) => word[0].toUpperCase() + word.slice(1));
}

/** Of the same length, with a picture for each control character, and nothing that turns the direction of writing. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character < " " ? String.fromCharCode(0x2400 + character.charCodeAt(0)) : "\ufffd",
  );
}
