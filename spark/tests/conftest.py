"""Real Spark, with two executor processes on loopback. The engine is this checkout's: run `npm run build` first."""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from pyspark.sql import SparkSession

CHECKOUT = Path(__file__).resolve().parents[2]
ENGINE = CHECKOUT / "dist/bin/pullstar.cjs"


@pytest.fixture(scope="session")
def spark(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    # The JVMs live for a minute or two, in which the optimizing compiler would cost more than it saves.
    short_lived = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    session = (
        SparkSession.builder.master("local-cluster[2,1,512]")
        .config("spark.executor.memory", "512m")
        .config("spark.driver.memory", "768m")
        .config("spark.executor.extraJavaOptions", short_lived)
        .config("spark.driver.extraJavaOptions", short_lived)
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.warehouse.dir", str(tmp_path_factory.mktemp("warehouse")))
        .config("spark.task.maxFailures", "3")
        .config("spark.pullstar.command", str(ENGINE))
        .getOrCreate()
    )
    session.sparkContext.setLogLevel("OFF")
    yield session
    session.stop()


@pytest.fixture
def use_command(spark: SparkSession) -> Iterator[Callable[[object], None]]:
    """Puts another command in the engine's place until the test ends."""
    yield lambda command: spark.conf.set("spark.pullstar.command", str(command))
    spark.conf.set("spark.pullstar.command", str(ENGINE))
