/** Files as people save them, with an index and without. */
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { construct } from "../../construct/construct.js";
import { folderOf, rxgrep, shell } from "./testing/run-grep.js";

const TEXT = "first line\nun café noir\n\nthe last café\n";
const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

describe.each(["scanned", "indexed"])("%s", (kind) => {
  async function grepIn(files: Parameters<typeof folderOf>[0]) {
    const folder = folderOf(files);
    if (kind === "indexed") await construct(folder);
    return async (...args: string[]) => (await rxgrep(folder, args)).stdout;
  }

  test("every form of a file gives the same lines", async () => {
    const forms = {
      bom: `\ufeff${TEXT}`,
      cr: TEXT.replaceAll("\n", "\r"),
      crlf: TEXT.replaceAll("\n", "\r\n"),
      decomposed: TEXT.normalize("NFD"),
      "packed.gz": gzipSync(TEXT),
      unended: TEXT.trimEnd(),
      utf16be: utf16(TEXT).swap16(),
      "utf16be-bom": utf16(`\ufeff${TEXT}`).swap16(),
      utf16le: utf16(TEXT),
      "utf16le-bom": utf16(`\ufeff${TEXT}`),
      windows: Buffer.from(TEXT, "latin1"),
    };
    const grep = await grepIn(forms);
    for (const form of ["NFC", "NFD"]) {
      const output = await grep("-nI", "^first|café$|^$".normalize(form), ".");
      expect(output.replaceAll("\r\n", "\n").normalize()).toBe(
        "1:first line\n3:\n4:the last café\n".repeat(Object.keys(forms).length),
      );
    }
  });

  test("a pattern file is read as any other", async () => {
    const grep = await grepIn({ text: TEXT, ".patterns": utf16("\ufeffnoir$\r\n^first\r\n") });
    expect(await grep("-f", ".patterns", "text")).toBe("first line\nun café noir\n");
  });

  test("--encoding overrules the guess", async () => {
    const grep = await grepIn({ koi8: Uint8Array.of(0xc4, 0xc1, 0x0a) });
    expect(await grep(".", "koi8")).toBe("ÄÁ\n");
    expect(await grep("-E", "koi8-r", "да", "koi8")).toBe("да\n");
  });

  test("-w knows letters beyond ASCII", async () => {
    const grep = await grepIn({ text: "naïve\nve\nстол\nстолы\n" });
    expect(await grep("-w", "ve|стол", "text")).toBe("ve\nстол\n");
  });

  test("FASTA matches cross line wraps, but not entries", async () => {
    const grep = await grepIn({ "g.fa": ">one first\r\nCCGAA\r\nTTCAAAAGA\r\n>two\r\nATTC\r\n" });
    expect(await grep("GAATTC", "g.fa")).toBe("one:3-8:GAATTC\n");
    expect(await grep("--overlap", "AAA", ".")).toBe("./g.fa:one:9-11:AAA\n./g.fa:one:10-12:AAA\n");
    expect(await grep("-c", "TTC", "g.fa")).toBe("2\n");
    expect(await grep("-v", "GAA", "g.fa")).toBe("two:1-4:ATTC\n");
    const match = JSON.parse((await grep("--json", "^ATT", "g.fa")).split("\n")[1]);
    expect(match.data).toMatchObject({ entry: "two", start: 1, end: 3 });
  });

  test("a FASTA file of motifs gives its sequences, and --no-fasta reads lines", async () => {
    const grep = await grepIn({ "g.fa": ">c kinase\nTTGAATTCAA\n", "m.fa": ">site\r\nGAA\r\nTTC\r\n>next\r\nAA$\r\n" });
    expect(await grep("-f", "m.fa", "g.fa")).toBe("c:3-8:GAATTC\nc:9-10:AA\n");
    expect(await grep("kinase", "g.fa")).toBe("");
    expect(await grep("--no-fasta", "kinase", "g.fa")).toBe(">c kinase\n");
  });
});

test("FASTA in a pipe is lines, with a hint, until --fasta is given", () => {
  const piped = (flags: string) => shell(folderOf({}), `printf '>c\\nGAA\\nTTC\\n' | rxgrep ${flags} GAATTC`);
  expect(piped("")).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining("add --fasta") });
  expect(piped("--fasta")).toEqual({ status: 0, stdout: "c:1-6:GAATTC\n", stderr: "" });
});

test("the guess of Windows-1252 comes with a notice", async () => {
  const { stderr } = await rxgrep(folderOf({ "old.txt": Buffer.from(TEXT, "latin1") }), ["café", "old.txt"]);
  expect(stderr).toMatch(/old\.txt.*--encoding/);
});

test("an empty line among the patterns comes with a notice", async () => {
  const { stderr } = await rxgrep(folderOf({ text: TEXT, patterns: "noir\n\n" }), ["-f", "patterns", "text"]);
  expect(stderr).toContain("line 2 of patterns is empty");
});

test("a terminal is not sent the control characters of a file", async () => {
  const folder = folderOf({ "a\x1b.txt": "x\x1b[2J\u009b\n" });
  const { stdout } = await rxgrep(folder, ["--color=never", "x", "."], true);
  expect(stdout).toBe("./a\\x1b.txt\n1:x\\x1b[2J\\x9b\n");
});
