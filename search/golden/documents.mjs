// The text of the golden indexes. It never changes, since the files written from it never do.
const WORDS = "colour color banana bandana naïve 😀 alpha beta gamma delta error warning 1066 2024 a an the".split(" ");

function lines(count, seed) {
  let state = seed;
  const word = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return WORDS[(state >>> 16) % WORDS.length];
  };
  return Array.from({ length: count }, () => `${Array.from({ length: 5 }, word).join(" ")}\n`).join("");
}

/** By name, in path order. */
export const DOCUMENTS = {
  "app.log": lines(40, 1),
  "empty.txt": "",
  "notes/crlf.txt": lines(8, 2).replaceAll("\n", "\r\n"),
  "notes/unended.txt": `${lines(30, 3)}${"a".repeat(300)}`,
};
