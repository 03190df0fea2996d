import { jsonLine, printable } from "../../ds-lib/display.js";
import { usageError } from "../../ds-lib/errors.js";
import { noBlocks, parseRecordUnit } from "../../search/features/records/record-unit.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand } from "../cli/command.js";
import { BACKEND_FLAG } from "./index-operand.js";
import { withCorpus } from "./with-corpus.js";

export const command = defineCommand({
  name: "pullstar records",
  summary: [
    "Prints one record of the indexed text, by its number or by an offset in it. Both count from 0 through all",
    "documents. With neither, it counts the records of each document. To select records, use rxgrep --record.",
  ].join("\n"),
  usage: "[OPTION...] INDEX",
  flags: {
    ...BACKEND_FLAG,
    record: { value: "UNIT", help: "line (default), document, or two marks, as in '<DOC>...</DOC>'" },
    number: { short: "n", value: "N", help: "print record N; -1 is the last" },
    offset: { short: "b", value: "OFFSET", help: "print the record that holds this byte" },
    json: { help: "print JSON, with the record's number and place" },
  },
  examples: [
    "pullstar records -n 999999 big.log",
    "pullstar records --record '<DOC>...</DOC>' --offset 52000 --json news.xml",
  ],
  run({ flags, operands }) {
    const unit = parseRecordUnit(flags.record ?? "line");
    const number = integerFlag("--number", flags.number, -Number.MAX_SAFE_INTEGER);
    const offset = integerFlag("--offset", flags.offset, 0);
    if (number !== undefined && offset !== undefined) throw usageError("give --number or --offset, not both");
    const print = (fields: object, text: string): void => {
      const shown = process.stdout.isTTY ? printable(text.replaceAll("\r\n", "\n")) : text;
      process.stdout.write(flags.json ? jsonLine(fields) : shown.endsWith("\n") ? shown : `${shown}\n`);
    };
    return withCorpus("records", operands, flags.backend, 1, (corpus) => {
      const records = corpus.records(unit);
      if (typeof unit === "object" && records.length === 0) {
        process.stderr.write(`pullstar records: ${printable(noBlocks(unit))}\n`);
      }
      if (number === undefined && offset === undefined) {
        for (const each of records.countByDocument()) print(each, `${each.count}\t${each.document}`);
        return 0;
      }
      const record = offset === undefined ? records.at(number as number) : records.atOffset(offset);
      if (record !== undefined) print(record, record.text);
      else if (offset === undefined)
        throw usageError(`there is no record ${number}: there are ${records.length}, from 0`);
      else throw usageError(`no record holds offset ${offset}, of the text's ${corpus.size} bytes`);
      return 0;
    });
  },
});
