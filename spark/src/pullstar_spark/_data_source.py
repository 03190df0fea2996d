"""A corpus as a table of key and text. Spark plans in Python processes of its own, and reads a partition in a task."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import ClassVar

import pyarrow as pa
from pyspark.sql import datasource as spi
from pyspark.sql.types import ByteType, IntegerType, LongType, ShortType, StringType, StructField, StructType

from ._errors import PullstarError
from ._manifest import Manifest, Partition, mounted_path
from ._worker import Worker, present

_KEY_TYPES = {
    "string": (StringType(), pa.string()),
    "tinyint": (ByteType(), pa.int8()),
    "smallint": (ShortType(), pa.int16()),
    "int": (IntegerType(), pa.int32()),
    "bigint": (LongType(), pa.int64()),
}
_TEXT_FILTERS: dict[type[spi.Filter], str] = {
    spi.StringContains: "contains",
    spi.StringStartsWith: "startsWith",
    spi.StringEndsWith: "endsWith",
    spi.EqualTo: "equals",
    spi.EqualNullSafe: "equals",
}


class PartitionSource(spi.DataSource):
    """It is right only for one scan, so users reach it through DefaultSource.java."""

    worker: ClassVar[Worker]

    def __init__(self, options: dict[str, str]) -> None:
        super().__init__(options)
        if "path" not in options:
            raise PullstarError(
                "INVALID_OPTION", "give load() the folder of one corpus; union the DataFrames of several"
            )
        root = mounted_path(options["path"])
        self._manifest = Manifest.read(root)
        self._folder = root / self._manifest.build

    @classmethod
    def name(cls) -> str:
        return "pullstar_partitions"

    def schema(self) -> StructType:
        key_type, _ = _KEY_TYPES[self._manifest.key_type]
        return StructType([StructField("key", key_type), StructField("text", StringType())])

    def reader(self, schema: StructType) -> "_Reader":
        if schema != self.schema():
            raise PullstarError("INVALID_OPTION", f"{self._folder.parent} now has keys of another type; load it again")
        return _Reader(self.worker, self._folder, self._manifest)


class _Reader(spi.DataSourceReader):
    def __init__(self, worker: Worker, folder: Path, manifest: Manifest) -> None:
        self._worker = worker
        self._folder = folder
        self._manifest = manifest
        self._keys: set[str] | None = None
        self._filters: list[dict[str, str]] = []

    def pushFilters(self, filters: list[spi.Filter]) -> list[spi.Filter]:
        return [each for each in filters if not self._take(each)]

    def _take(self, condition: spi.Filter) -> bool:
        """Whether the engine will apply the filter exactly, so that Spark need not."""
        if isinstance(condition, spi.IsNotNull):
            return True
        column, value = getattr(condition, "attribute", None), getattr(condition, "value", None)
        if column == ("text",) and type(condition) in _TEXT_FILTERS and isinstance(value, str):
            self._filters.append({"kind": _TEXT_FILTERS[type(condition)], "value": value})
            return True
        if column == ("key",) and isinstance(condition, spi.EqualTo | spi.EqualNullSafe | spi.In):
            values = condition.value if isinstance(condition, spi.In) else [value]
            if all(type(each) is (str if self._manifest.key_type == "string" else int) for each in values):
                keys = {str(each) for each in values}
                self._keys = keys if self._keys is None else self._keys & keys
                return True
        return False

    def partitions(self) -> Sequence[spi.InputPartition]:
        wanted = [part for part in self._manifest.partitions if self._keys is None or self._keys_in(part)]
        return [spi.InputPartition(part) for part in wanted]

    def _keys_in(self, part: Partition) -> list[str] | None:
        return None if self._keys is None else [key for key in self._keys if part.may_hold(key)]

    def read(self, partition: spi.InputPartition) -> Iterator[pa.RecordBatch]:
        # In place of no partitions, Spark makes an empty one.
        part: Partition | None = partition.value
        if part is None:
            return
        path = part.checked_path(self._folder)
        request = present(path=path, ascending=part.ascending, keys=self._keys_in(part), filters=self._filters)
        _, key_type = _KEY_TYPES[self._manifest.key_type]
        for key_offsets, keys, text_offsets, texts in self._worker.buffers("select", request):
            columns = [_strings(key_offsets, keys).cast(key_type), _strings(text_offsets, texts)]
            yield pa.RecordBatch.from_arrays(columns, names=["key", "text"])


def _strings(offsets: bytes, content: bytes) -> pa.Array:
    return pa.Array.from_buffers(
        pa.string(), len(offsets) // 4 - 1, [None, pa.py_buffer(offsets), pa.py_buffer(content)]
    )
