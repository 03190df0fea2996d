"""
Times SQL's LIKE on a corpus beside the same rows in Parquet, on all cores of this machine:

    python spark/benchmarks/filters.py FOLDER index SOURCE… [--backend sketch]
    python spark/benchmarks/filters.py FOLDER parquet
    python spark/benchmarks/filters.py FOLDER compare WORD…

Each file of the sources is a row. The first two steps leave their results in FOLDER.
"""

import argparse
import os
import statistics
import sys
import time
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql
from scaling import ENGINE

from pullstar_spark import SparkCorpus, register

RUNS = 3


def compare(spark: SparkSession, tables: dict[str, DataFrame], word: str) -> None:
    """The first round is not timed. Each query is planned afresh, and reads the text of the rows that it finds."""
    cores = spark.sparkContext.defaultParallelism
    frames = {name: table.where(sql.col("text").contains(word)) for name, table in tables.items()}
    frames["empty job"] = spark.range(0, cores, 1, cores).select(sql.col("id").cast("string").alias("text"))
    seconds: dict[str, list[float]] = {name: [] for name in frames}
    answers = {}
    for _ in range(1 + RUNS):
        for name, frame in frames.items():
            started = time.perf_counter()
            answers[name] = sorted(frame.select(sql.crc32("text")).collect())
            seconds[name].append(time.perf_counter() - started)
    if answers["pullstar"] != answers["parquet"]:
        sys.exit(f"the tables disagree on {word}")
    medians = {name: statistics.median(times[1:]) for name, times in seconds.items()}
    speed_up = (medians["parquet"] - medians["empty job"]) / (medians["pullstar"] - medians["empty job"])
    times = ", ".join(f"{name} {medians[name]:.2f} s (first {seconds[name][0]:.2f})" for name in frames)
    print(f"{word}: {len(answers['pullstar']):,} rows; {times}; {speed_up:.1f}x beyond the empty job")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("step", choices=["index", "parquet", "compare"])
    parser.add_argument("operands", nargs="*")
    parser.add_argument("--backend", default="sa")
    options = parser.parse_args()
    index, parquet = (str(options.folder.absolute() / name) for name in (options.backend, "parquet"))
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    spark = (
        SparkSession.builder.master("local[*]")
        .config("spark.driver.memory", "4g")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.pullstar.command", str(ENGINE))
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    if options.step == "index":
        corpus = SparkCorpus.from_files(spark, options.operands, index, backend=options.backend, overwrite=True)
        print(f"{corpus.size:,} bytes in {corpus.document_count:,} rows and {len(corpus.partition_paths)} partitions")
        return
    register(spark)
    indexed = spark.read.format("pullstar").load(index)
    if options.step == "parquet":
        indexed.write.parquet(parquet, mode="overwrite")
        return
    for word in options.operands:
        compare(spark, {"pullstar": indexed, "parquet": spark.read.parquet(parquet)}, word)


if __name__ == "__main__":
    main()
