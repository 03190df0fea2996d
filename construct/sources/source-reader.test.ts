import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { prose, seededRandom } from "../../ds-lib/testing/texts.js";
import { scratch } from "../testing/scratch.js";
import { CHUNK_BYTES } from "./byte-input.js";
import { fastaPieces } from "./fasta.js";
import { SourceReader } from "./source-reader.js";
import { readTextFile } from "./text-file.js";

const saved = (content, name = "file") => join(scratch({ [name]: content }), name);
const latin1 = (text) => Buffer.from(text, "latin1");
const little = (text) => Buffer.from(text, "utf16le");
const big = (text) => little(text).swap16();

function read(content, options = {}, name = "file") {
  const reader = new SourceReader(saved(content, name), options, false);
  try {
    const bytes = Buffer.concat(Array.from(reader.chunks(), (chunk) => Buffer.from(chunk)));
    return { bytes, text: String(bytes), notice: reader.notice, skip: reader.skip, fasta: reader.fasta };
  } finally {
    reader.close();
  }
}

describe("encodings", () => {
  const forms = {
    "UTF-8": (text) => Buffer.from(text),
    "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
    "UTF-16LE": little,
    "UTF-16BE": big,
    "UTF-16LE with a mark": (text) => little(`\ufeff${text}`),
    "UTF-16BE with a mark": (text) => big(`\ufeff${text}`),
  };
  const texts = [
    "a",
    "naïve café\r\n€5 😀",
    "Привет, мир\nещё строка\n",
    "日本語のテキスト\n二行目です\n",
    "中文文本\n第二行\n",
  ];
  // Characters of every length straddle the ends of chunks.
  const long = `x${"é€😀 a\n".repeat(CHUNK_BYTES / 4)}`;

  it.each(Object.entries(forms))("reads %s", (_, encode) => {
    for (const text of texts) expect(read(encode(text))).toMatchObject({ text, notice: undefined, skip: undefined });
    expect(read(encode(long)).text === long).toBe(true);
  });

  it("reads other bytes as Windows-1252, and says so", () => {
    const { text, notice } = read(latin1("caf\xe9 \x80 \x93q\x94 \x84gro\xdf\x93 \xff"));
    expect(text).toBe("café € “q” „groß“ ÿ");
    expect(notice).toMatch(/file has bytes that are not UTF-8.*--encoding/);
  });

  it("keeps the UTF-8 around a stray byte, and a last character that is cut", () => {
    expect(read(Buffer.concat([Buffer.from("é€ü "), latin1("\xe9 \xe2\x82")])).text).toBe("é€ü é â‚");
  });

  it.each([
    ["windows-1251", "\xcc\xe8\xf0", "Мир"],
    ["Shift_JIS", "\x93\xfa\x96\x7b", "日本"],
    ["latin1", "\xc3\xa9\x80", "Ã©€"],
    ["iso-8859-16", "\xaa\xa4\xfe", "Ș€ț"],
    ["utf-16be", "\x65\xe5", "日"],
  ])("takes the label %s", (encoding, bytes, text) => {
    expect(read(latin1(bytes), { encoding })).toMatchObject({ text, notice: undefined });
  });

  it("leaves raw bytes alone, and doubts a label that does not fit", () => {
    const bytes = latin1("\xff\xfe\xe9a");
    expect(read(bytes, { encoding: "raw" }).bytes).toEqual(bytes);
    expect(read(latin1("caf\xe9 x"), { encoding: "utf-8" }).notice).toMatch(/not valid utf-8/);
  });

  it("tells binary data from UTF-16, and from text with a late zero", () => {
    for (const data of ["\x7fELF\x02\x01\x01\0\0\0", "text\0more\n", "\x01\0\x02\0\x03\0", "\0\0\0\0"]) {
      expect(read(latin1(data)).skip, JSON.stringify(data)).toBe("binary");
    }
    expect(read(latin1("a\0b"), { binary: true }).skip).toBeUndefined();
    expect(read(`${"line\n".repeat(20_000)}\0`).skip).toBeUndefined();
  });

  it("splits a file of patterns at any line end", () => {
    expect(readTextFile(saved(little("\ufeffa\r\n\r\né\rc\nd"))).lines).toEqual(["a", "", "é", "c", "d"]);
  });
});

describe("gzip", () => {
  const text = Buffer.from(prose(3 * CHUNK_BYTES));
  const packed = gzipSync(text);

  it("reads several members, padding, and the encoding inside", () => {
    const members = Buffer.concat([gzipSync(""), gzipSync(text, { level: 0 }), packed, Buffer.alloc(9)]);
    expect(read(members, {}, "a.gz").bytes.equals(Buffer.concat([text, text]))).toBe(true);
    expect(read(gzipSync(little("\ufeffé\n")), {}, "a.GZ").text).toBe("é\n");
    expect(read("not packed", {}, "a.gz").text).toBe("not packed");
  });

  it("refuses a file that is cut or damaged", () => {
    expect(() => read(packed.subarray(0, -3), {}, "a.gz")).toThrow(/a\.gz is a damaged gzip file \(it is cut short\)/);
    expect(() => read(Buffer.from(packed).fill(7, 900, 910), {}, "a.gz")).toThrow(/damaged gzip file/);
  });
});

describe("FASTA", () => {
  it("gives the same entries wherever the chunks are cut", () => {
    const text = ";note\n>one first\r\nAC GT\r\nac\r\n\r\n>\nTT\n>empty\n> é\tx\rG>G\n;c\nA\n>last";
    const random = seededRandom(1);
    for (let round = 0; round < 200; round++) {
      const chunks = [];
      for (let rest = Buffer.from(text); rest.length > 0; rest = rest.subarray(chunks.at(-1).length)) {
        chunks.push(rest.subarray(0, 1 + random(12)));
      }
      const flat = Array.from(fastaPieces(chunks), (piece) => (typeof piece === "string" ? `|${piece}:` : `${piece}`));
      expect(flat.join("")).toBe("|one:ACGTac|:TT|empty:|é:G>GA|last:");
    }
  });

  it("goes by the extension and the first line, unless told", () => {
    expect(read(gzipSync(">a\nC"), {}, "x.fa.gz").fasta).toBe(true);
    expect(read("سلام", {}, "readme.fa").fasta).toBe(false);
    expect(read(">a\nC", {}, "x.txt").fasta).toBe(false);
    expect(read(">a\nC", { fasta: true }, "x.txt").fasta).toBe(true);
  });
});
