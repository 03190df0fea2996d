// Only CommonJS can put off loading in a way that both Node and bundlers follow. regexp-tree.ts has the types.
module.exports = {
  parser: () => require("regexp-tree/dist/parser/index.js"),
  names: () => require("regexp-tree/dist/parser/unicode/parser-unicode-properties.js"),
};
