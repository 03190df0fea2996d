"""
Times one executor against two, as separate processes on this machine:

    python spark/benchmarks/scaling.py SOURCE [--backend csa] [--pattern PATTERN]…

SOURCE is a directory of text files. Each number of executors gets a Spark of its own, and the same four partitions.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from pyspark.sql import SparkSession

from pullstar_spark import SparkCorpus

Result = TypeVar("Result")

ENGINE = Path(__file__).resolve().parents[2] / "dist/bin/pullstar.cjs"
PARTITIONS = 4
RUNS = 3


def start(executors: int) -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    spark = (
        SparkSession.builder.master(f"local-cluster[{executors},1,1024]")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.pullstar.command", str(ENGINE))
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    # A barrier stage runs only once every executor is up, and starts Python on each.
    spark.sparkContext.parallelize(range(executors), executors).barrier().mapPartitions(lambda part: part).collect()
    return spark


def timed(label: str, runs: int, task: Callable[[], Result]) -> Result:
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        result = task()
        seconds.append(time.perf_counter() - started)
    print(f"  {statistics.median(seconds):7.2f} s  {label}{f': {result:,}' if isinstance(result, int) else ''}")
    return result


def measure(spark: SparkSession, options: argparse.Namespace, folder: str) -> None:
    build = partial(SparkCorpus.from_files, spark, options.source, folder, partitions=PARTITIONS)
    corpus = timed("build", 1, partial(build, backend=options.backend))
    stored = sum(Path(path).stat().st_size for path in corpus.partition_paths)
    print(f"             {corpus.size:,} bytes in {corpus.document_count:,} documents; index of {stored:,} bytes")
    key = corpus.regex_search(r"\A").limit(1).collect()[0].key
    timed(f"get {key}", RUNS, partial(corpus.get, key))
    for pattern in options.pattern:
        timed(f"regex_count {pattern}", RUNS, partial(corpus.regex_count, pattern))
        timed(f"regex_search {pattern}", RUNS, partial(lambda each: corpus.regex_search(each).count(), pattern))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source")
    parser.add_argument("--backend", default="sa")
    parser.add_argument("--pattern", action="append", default=[])
    parser.add_argument("--executors", type=int, nargs="+", default=[1, 2])
    options = parser.parse_args()
    for executors in options.executors:
        spark = start(executors)
        print(f"executors: {executors}")
        with tempfile.TemporaryDirectory() as folder:
            measure(spark, options, folder)
        spark.stop()


if __name__ == "__main__":
    main()
