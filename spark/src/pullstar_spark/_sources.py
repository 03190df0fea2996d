"""How rows and files are dealt into partitions. Each gets one range of the keys, so a key leads to its partition."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql import functions as sql
from pyspark.sql.types import IntegralType, StringType

from ._errors import PullstarError

# Large enough that a query spends its time searching and not starting tasks; small enough to build again cheaply.
_PARTITION_BYTES = 1 << 30


def partition_count(spark: SparkSession, text_bytes: int) -> int:
    return max(spark.sparkContext.defaultParallelism, math.ceil(text_bytes / _PARTITION_BYTES))


def check_partitions(partitions: int | None) -> None:
    if partitions is not None and not (isinstance(partitions, int) and partitions >= 1):
        raise PullstarError("INVALID_OPTION", f"partitions must be a whole number of at least 1, not {partitions!r}")


def keyed_rows(frame: DataFrame, key: str, text: str, partitions: int | None) -> tuple[RDD[Row], str]:
    """Each key as a string with its text as UTF-8, in the order of the keys' bytes; and the type that the keys had."""
    for name in (key, text):
        if frame.columns.count(name) != 1:
            message = f"there is not exactly one column named {name}; the columns are {', '.join(frame.columns)}"
            raise PullstarError("INVALID_OPTION", message)
    key_type, text_type = (frame.schema[name].dataType for name in (key, text))
    if not isinstance(key_type, StringType | IntegralType):
        message = f"the key {key} is of type {key_type.simpleString()}; cast it to a string or an integer"
        raise PullstarError("INVALID_OPTION", message)
    if not isinstance(text_type, StringType):
        message = f"the text {text} is of type {text_type.simpleString()}; cast it to a string"
        raise PullstarError("INVALID_OPTION", message)

    key_column, text_column = (sql.col("`" + name.replace("`", "``") + "`") for name in (key, text))
    # As bytes, keys are in the engine's order whatever their collation, and no text is decoded on the way.
    rows = frame.select(key_column.cast("string").cast("binary").alias("key"), text_column.cast("binary").alias("text"))
    if partitions is None:
        ((text_bytes,),) = rows.select(sql.sum(sql.length("text"))).collect()
        partitions = partition_count(frame.sparkSession, text_bytes or 0)
    ordered = rows.repartitionByRange(partitions, "key").sortWithinPartitions("key")
    return ordered.rdd, "string" if isinstance(key_type, StringType) else key_type.simpleString()


def feed_rows(rows: Iterator[Row]) -> tuple[Mapping[str, object], Iterable[bytes]]:
    def frames() -> Iterator[bytes]:
        previous = None
        for key, text in rows:
            if key is None:
                raise PullstarError("SOURCE_MALFORMED", "a key is null; give every row a key, or filter those out")
            if key == previous:
                message = f"several rows have the key {key.decode(errors='replace')!r}; give each a key of its own"
                raise PullstarError("SOURCE_MALFORMED", message)
            previous = key
            yield key
            yield text or b""

    return {}, frames()


def file_groups(files: Sequence[Any], partitions: int) -> list[list[Any]]:
    """At most `partitions` runs of the files, in key order, with about as many bytes each."""
    total = sum(file["bytes"] for file in files)
    groups: dict[int, list[Any]] = {}
    before = 0
    for file in sorted(files, key=lambda file: file["key"]):
        middle = before + file["bytes"] // 2
        groups.setdefault(middle * partitions // total, []).append(file)
        before += file["bytes"]
    return list(groups.values())
