import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from conftest import ENGINE
from pyspark.sql import DataFrame, SparkSession
from single_process import matches, rows

from pullstar_spark import PullstarError, SparkCorpus

TEXTS = {f"row {number:04}": f"banana {number} " * 50 for number in range(600)}

UseCommand = Callable[[object], None]

# Stands in for the engine. The first task to make each call in `faults` suffers that fault.
FLAKY = """#!{python}
import json, os, struct, subprocess, sys, time
data = sys.stdin.buffer.read()
request = json.loads(data[4 : 4 + struct.unpack_from("<I", data)[0]])

def first(fault):
    try:
        os.mkdir(os.path.join({marks!r}, fault))
    except FileExistsError:
        return False
    return True

engine = [{engine!r}, *sys.argv[1:]]
if request["call"] == "build" and first("killed"):
    process = subprocess.Popen(engine, stdin=subprocess.PIPE)
    process.stdin.write(data[: len(data) // 2])
    process.stdin.flush()
    while not any(f"-{{process.pid}}-" in name for name in os.listdir(os.path.dirname(request["output"]))):
        time.sleep(0.05)
    process.kill()
    sys.exit(1)
output = subprocess.run(engine, input=data, stdout=subprocess.PIPE).stdout
if request["call"] == "build" and first("unheard"):
    sys.exit(1)
if request["call"] == "search" and first("cut"):
    output = output[: len(output) // 2]
sys.stdout.buffer.write(output)
"""


@pytest.fixture(scope="module")
def frame(spark: SparkSession) -> DataFrame:
    return spark.createDataFrame(TEXTS.items(), "key string, text string")


@pytest.fixture(scope="module")
def built(frame: DataFrame, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("built")
    SparkCorpus.from_dataframe(frame, path, partitions=2)
    return path


@pytest.fixture
def saved(built: Path, tmp_path: Path) -> Path:
    """A copy of a corpus, for the test to harm."""
    return Path(shutil.copytree(built, tmp_path / "corpus"))


def script(path: Path, text: str) -> Path:
    path.write_text(text)
    path.chmod(0o755)
    return path


def contents(root: Path) -> list[str]:
    return sorted(str(path) for path in root.rglob("*") if path.is_file())


def test_executors_are_separate_processes(spark: SparkSession) -> None:
    homes = spark.sparkContext.parallelize(range(2), 2).barrier().mapPartitions(lambda _: [str(Path.cwd())]).collect()
    assert len({*homes, str(Path.cwd())}) == 3


def test_retried_tasks_leave_nothing_half_written_or_doubled(
    frame: DataFrame, tmp_path: Path, use_command: UseCommand
) -> None:
    marks, root = tmp_path / "marks", tmp_path / "corpus"
    marks.mkdir()
    use_command(script(tmp_path / "flaky", FLAKY.format(python=sys.executable, marks=str(marks), engine=str(ENGINE))))
    corpus = SparkCorpus.from_dataframe(frame, root, partitions=2)
    assert rows(corpus.regex_search(r"\d+")) == matches(TEXTS, r"\d+")
    assert sorted(mark.name for mark in marks.iterdir()) == ["cut", "killed", "unheard"]
    assert len(corpus.partition_paths) == 2
    assert contents(root) == [*corpus.partition_paths, str(root / "manifest.json")]


@pytest.mark.parametrize(
    ("keys", "message"), [(["a", "a"], "several rows have the key 'a'"), ([None], "a key is null")]
)
def test_a_failed_build_leaves_the_previous_corpus(
    spark: SparkSession, saved: Path, keys: list[str | None], message: str
) -> None:
    before = contents(saved)
    bad = spark.createDataFrame([(key, "text") for key in keys], "key string, text string")
    with pytest.raises(PullstarError, match=message):
        SparkCorpus.from_dataframe(bad, saved, partitions=1, overwrite=True)
    assert contents(saved) == before
    assert SparkCorpus.open(spark, saved).get("row 0007") == TEXTS["row 0007"]


def test_a_corpus_is_replaced_only_on_request(frame: DataFrame, saved: Path) -> None:
    with pytest.raises(PullstarError, match="overwrite=True"):
        SparkCorpus.from_dataframe(frame, saved)
    corpus = SparkCorpus.from_dataframe(frame.limit(1), saved, partitions=1, overwrite=True)
    assert contents(saved) == [*corpus.partition_paths, str(saved / "manifest.json")]


def test_another_programs_manifest_is_left_alone(frame: DataFrame, tmp_path: Path) -> None:
    (tmp_path / "manifest.json").write_text('{"name": "mine"}')
    with pytest.raises(PullstarError, match="is not Pullstar's"):
        SparkCorpus.from_dataframe(frame, tmp_path, overwrite=True)
    assert (tmp_path / "manifest.json").read_text() == '{"name": "mine"}'


def test_a_bad_pattern_is_refused_on_the_driver(spark: SparkSession, saved: Path) -> None:
    corpus = SparkCorpus.open(spark, saved)
    jobs = spark.sparkContext.statusTracker().getJobIdsForGroup()
    for query in (corpus.regex_search, corpus.regex_count):
        with pytest.raises(PullstarError, match=r"\(a\n +\^") as caught:
            query("(a")
        assert caught.value.code == "PATTERN_SYNTAX"
    assert set(spark.sparkContext.statusTracker().getJobIdsForGroup()) <= set(jobs)


def test_a_lost_partition_is_named(spark: SparkSession, saved: Path) -> None:
    corpus = SparkCorpus.open(spark, saved)
    Path(corpus.partition_paths[1]).unlink()
    lost = r"\[PARTITION_LOST\] partition \S+part-00001.sa is lost"
    with pytest.raises(PullstarError, match=lost):
        corpus.count("banana")
    with pytest.raises(PullstarError, match=lost):
        SparkCorpus.open(spark, saved)
    with pytest.raises(Exception, match=lost):
        corpus.search("banana").count()


def test_a_damaged_partition_gives_no_answer(spark: SparkSession, saved: Path) -> None:
    corpus = SparkCorpus.open(spark, saved)
    path = Path(corpus.partition_paths[0])
    path.write_bytes(path.read_bytes().replace(b"banana 7 ", b"bonana 7 "))
    with pytest.raises(PullstarError, match="INDEX_DAMAGED"):
        corpus.get("row 0007")


@pytest.mark.parametrize("lacking", ["node", "pullstar"])
def test_an_executor_without_the_engine(
    spark: SparkSession, saved: Path, use_command: UseCommand, monkeypatch: pytest.MonkeyPatch, lacking: str
) -> None:
    # The executors are running already, so only the driver has this folder on its PATH.
    folder = saved.parent
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    (folder / "drivers-node").symlink_to(str(shutil.which("node")))
    command = script(folder / "drivers-pullstar", f"#!/usr/bin/env drivers-node\nrequire({str(ENGINE)!r});")
    use_command(command if lacking == "node" else command.name)
    corpus = SparkCorpus.open(spark, saved)
    assert corpus.get("row 0007") == TEXTS["row 0007"]
    with pytest.raises(PullstarError, match=r"install Node 20\.19 or later") as caught:
        corpus.count("banana")
    assert caught.value.code == "WORKER_NOT_FOUND"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"backend": "trie"}, "the choices are 0 "),
        ({"sample_rate": 4}, "applies to cst and csa"),
        ({"text": "body"}, "the columns are key, text"),
        ({"partitions": 0}, "at least 1"),
        ({"path": "s3a://bucket/corpus"}, "mount that storage"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(
    frame: DataFrame, tmp_path: Path, options: dict[str, Any], message: str
) -> None:
    arguments: dict[str, Any] = {"path": tmp_path, **options}
    with pytest.raises(PullstarError, match=message):
        SparkCorpus.from_dataframe(frame, **arguments)
    assert list(tmp_path.iterdir()) == []
