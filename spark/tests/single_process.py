"""The right answers: those of the library in one Node process, on one corpus of all the documents."""

import json
import subprocess
from collections.abc import Mapping
from typing import Any

from conftest import CHECKOUT
from pyspark.sql import DataFrame

_SCRIPT = """
import { readFileSync } from "node:fs";
import { Corpus } from "pullstar";
const { source, pattern, options } = JSON.parse(readFileSync(0, "utf8"));
const corpus = Array.isArray(source) ? Corpus.fromText(source) : await Corpus.open(source);
const matches = [...corpus.search(pattern, options)];
console.log(JSON.stringify(matches.map((m) => [m.document, m.documentOffset, m.length, m.text])));
"""


def matches(source: Mapping[Any, str] | str, pattern: str, **options: object) -> list[tuple[Any, ...]]:
    """`source` is texts by key, or the path of an index."""
    keys = None if isinstance(source, str) else list(source)
    texts = source if isinstance(source, str) else list(source.values())
    request = json.dumps({"source": texts, "pattern": pattern, "options": options}).encode()
    output = subprocess.check_output(["node", "--input-type=module", "-e", _SCRIPT], input=request, cwd=CHECKOUT)
    return sorted((name if keys is None else keys[int(name)], *rest) for name, *rest in json.loads(output))


def rows(frame: DataFrame) -> list[tuple[Any, ...]]:
    return sorted(tuple(row) for row in frame.collect())
