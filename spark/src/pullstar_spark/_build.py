"""
Builds partitions as Spark tasks, and commits them.

Each attempt of a task writes a file of its own. Spark hands the driver one result a task, however many attempts ran;
the driver moves those files into place, deletes the others, and only then writes the manifest.
"""

import shutil
import socket
import uuid
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from pyspark import RDD, TaskContext

from ._errors import PullstarError, task_errors
from ._manifest import BUILD_PREFIX, MANIFEST_NAME, Manifest, Partition
from ._worker import Worker

Item = TypeVar("Item")
Feed = Callable[[Iterator[Item]], tuple[Mapping[str, object], Iterable[bytes]]]
"""Turns the items of a partition into arguments for the worker, and frames to follow them."""

_SHOWN_WARNINGS = 20


class Build:
    """One build of a corpus. Making it checks all that can be checked before a job starts."""

    def __init__(self, worker: Worker, root: Path, index: Mapping[str, object], overwrite: bool) -> None:
        self._worker = worker
        self._root = root
        self._index = index
        self._overwrite = overwrite
        self._previous()
        self._kind = worker.call("checkSettings", {"index": index})

    def run(self, items: RDD[Item], feed: Feed[Item], key_type: str, notices: Sequence[Any] = ()) -> Manifest:
        folder = self._root / f"{BUILD_PREFIX}{uuid.uuid4().hex[:16]}"
        attempts = folder / "attempts"
        task = _Task(self._worker, attempts, self._index)
        try:
            with self._writing():
                attempts.mkdir(parents=True)
            with task_errors():
                results = items.mapPartitions(lambda part: task.run(part, feed)).collect()
            kept = [result for result in results if result["documents"] > 0]
            with self._writing():
                partitions = tuple(self._keep(result, folder, number) for number, result in enumerate(kept))
            # An attempt that is still running now has nowhere to put its file.
            shutil.rmtree(attempts, ignore_errors=True)
            _warn([*notices, *results])
            previous = self._previous()
            manifest = Manifest(folder.name, self._kind["backend"], key_type, partitions)
            with self._writing():
                manifest.write(self._root)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        if previous is not None:
            shutil.rmtree(self._root / previous.build, ignore_errors=True)
        return manifest

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise PullstarError("INDEX_IO", f"cannot write in {self._root}: {error.strerror}") from None

    def _previous(self) -> Manifest | None:
        if not (self._root / MANIFEST_NAME).exists():
            return None
        previous = Manifest.read(self._root)
        if not self._overwrite:
            raise PullstarError("INDEX_EXISTS", f"{self._root} holds a corpus; open it, or pass overwrite=True")
        return previous

    def _keep(self, result: Any, folder: Path, number: int) -> Partition:
        name = f"part-{number:05}{self._kind['suffix']}"
        Path(result["path"]).rename(folder / name)
        fields = ("documents", "textBytes", "indexBytes", "leastKey", "greatestKey", "ascending")
        return Partition(name, *(result[field] for field in fields))


@dataclass(frozen=True)
class _Task:
    worker: Worker
    attempts: Path
    index: Mapping[str, object]

    def run(self, part: Iterable[Item], feed: Feed[Item]) -> Iterator[Any]:
        items = iter(part)
        first = next(items, None)
        if first is None:
            return
        if not self.attempts.is_dir():
            raise PullstarError(
                "INDEX_IO",
                f"{socket.gethostname()} does not see {self.attempts}, which the driver made; "
                "put the corpus on storage that every machine mounts at the same path",
            )
        context = TaskContext.get()
        assert context is not None
        path = str(self.attempts / f"{context.partitionId()}-{context.taskAttemptId()}")
        arguments, frames = feed(chain([first], items))
        index = {**self.index, "threads": max(1, int(context.cpus()))}
        yield {"path": path, **self.worker.call("build", {"output": path, "index": index, **arguments}, frames)}


def _warn(results: Sequence[Any]) -> None:
    """Tells the user of the files that were left out, or may have been misread."""
    messages = [message for result in results for message in result["warnings"]]
    if len(messages) > _SHOWN_WARNINGS:
        messages[_SHOWN_WARNINGS:] = [f"and {len(messages) - _SHOWN_WARNINGS} more warnings about files"]
    skipped = sum((Counter(result["skipped"]) for result in results), Counter[str]())
    if skipped:
        messages.append("skipped files: " + ", ".join(f"{count} {reason}" for reason, count in sorted(skipped.items())))
    for message in messages:
        warnings.warn(message, stacklevel=4)
