"""The data source against Spark's own filters. The engine's side is tested at length in select-rows.test.ts."""

from functools import reduce
from pathlib import Path

import pytest
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql
from single_process import rows

from pullstar_spark import SparkCorpus, register

TEXTS = ["banana", "", "Banana\r\n", "a%b_c", "é😀\0", "nana", "x" * 5_000_000, "ba"]
CONDITIONS = [
    "text LIKE '%nan%'",
    "startswith(text, 'ba') AND NOT text = 'ba'",
    r"endswith(text, '😀\u0000')",
    "text = ''",
    r"text LIKE '%\%%' AND key IN (1, 2, 77)",
    "key = 3",
    "key = 77",
    "text COLLATE UTF8_LCASE LIKE 'banana%'",
    "key = -2 OR length(text) > 99",
]


@pytest.fixture(scope="module")
def plain(spark: SparkSession) -> DataFrame:
    return spark.createDataFrame(list(enumerate(TEXTS, -2)), "key int, text string")


@pytest.fixture(scope="module")
def indexed(spark: SparkSession, plain: DataFrame, tmp_path_factory: pytest.TempPathFactory) -> DataFrame:
    path = tmp_path_factory.mktemp("table")
    SparkCorpus.from_dataframe(plain, path, backend="runs", partitions=2)
    register(spark)
    return spark.read.format("pullstar").load(str(path))


def test_each_scan_of_one_table_gets_its_own_rows(plain: DataFrame, indexed: DataFrame) -> None:
    def every_filter(frame: DataFrame) -> DataFrame:
        return reduce(DataFrame.union, [frame.where(each).select(sql.lit(each), "*") for each in CONDITIONS])

    assert indexed.schema == plain.schema
    assert rows(every_filter(indexed)) == rows(every_filter(plain))
    assert rows(indexed) == rows(plain)


def test_pushed_filters_leave_spark_none_and_a_key_reads_one_partition(indexed: DataFrame) -> None:
    frame = indexed.where("text LIKE '%an%' AND text LIKE 'b%' AND text LIKE '%a' AND text = 'banana' AND key = -2")
    assert "Filter " not in frame._jdf.queryExecution().executedPlan().toString()
    assert frame.rdd.getNumPartitions() == 1


def test_files_in_a_sketch_are_a_view_and_a_lost_partition_fails(spark: SparkSession, tmp_path: Path) -> None:
    (tmp_path / "logs").mkdir()
    for name, text in {"a.log": "disk full\n", "é.log": "no route\n"}.items():
        (tmp_path / "logs" / name).write_text(text)
    corpus = SparkCorpus.from_files(spark, tmp_path / "logs", tmp_path / "index", backend="sketch", partitions=1)
    assert corpus.regex_count(r"\bro\w+") == 1
    register(spark)
    spark.sql(f"CREATE TEMPORARY VIEW logs USING pullstar OPTIONS (path '{tmp_path / 'index'}')")
    assert rows(spark.sql("SELECT * FROM logs WHERE text LIKE '%route%' AND key = 'é.log'")) == [
        ("é.log", "no route\n")
    ]
    Path(corpus.partition_paths[0]).unlink()
    with pytest.raises(Exception, match="PARTITION_LOST"):
        spark.table("logs").collect()
