"""Real PySpark, with two executor processes on loopback."""

import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyspark
import pytest
from conftest import FIELDS, MODEL, PATTERN, RECORDS, STORY, binaries_under, command, eventually, parent_of, read_folder
from conftest import parse_by_command as by_command
from pyspark.sql import DataFrame, SparkSession

import arcmill.spark

COLUMNS = "id string, body string, day string, url string"


@pytest.fixture(scope="module")
def spark(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    scratch, home = tmp_path_factory.mktemp("spark"), Path(pyspark.__file__).parent
    # The workers keep their files under Spark's home, so they get one of links.
    for entry in home.iterdir():
        (scratch / entry.name).symlink_to(entry)
    os.environ.update(
        SPARK_HOME=str(scratch),
        SPARK_SCALA_VERSION="2.13",
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        PYSPARK_PYTHON=sys.executable,
    )
    quick_start = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    settings = {
        "spark.master": "local-cluster[2,1,1024]",
        "spark.ui.enabled": "false",
        "spark.master.rest.enabled": "false",
        "spark.driver.extraJavaOptions": quick_start,
        "spark.executor.extraJavaOptions": quick_start,
        "spark.executorEnv.PYTHONPATH": str(Path(__file__).parent),
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        "spark.cores.max": "2",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "10",
        "spark.sql.warehouse.dir": str(scratch / "warehouse"),
    }
    with SparkSession.builder.config(map=settings).getOrCreate() as session:
        yield session


def assert_rows(got: DataFrame | pa.Table, want: pa.Table) -> None:
    def in_order(table: pa.Table) -> list[dict[str, object]]:
        return sorted(table.drop_columns("source").to_pylist(), key=lambda row: (row["doc_id"], row["sent_index"]))

    assert want.num_rows > 0
    assert in_order(got.toArrow() if isinstance(got, DataFrame) else got) == in_order(want)


def test_a_killed_executor_changes_no_row(spark: SparkSession, tmp_path: Path) -> None:
    records = [*RECORDS, *({"id": str(n), "body": f"{n} came. {STORY}", "day": None, "url": "u"} for n in range(114))]
    note, test = tmp_path / "killed", os.getpid()

    def kill_executor(_: arcmill.BadRecord) -> None:
        """This runs in a Python worker, whose task has passed on some rows and has more to come."""
        if note.exists():
            return
        executor = parent_of(os.getppid())  # the worker is a fork of the executor's daemon
        assert executor and b"CoarseGrainedExecutorBackend" in Path(f"/proc/{executor}/cmdline").read_bytes()
        [binary] = binaries_under(executor) & binaries_under(test)
        note.write_text(str(binary))
        os.kill(executor, signal.SIGKILL)

    bad = {"id": None, "body": "It has no id.", "day": None, "url": None}
    df = spark.createDataFrame(spark.sparkContext.parallelize([*records[:75], bad, *records[75:]], 4), COLUMNS)
    arcmill.spark.parse(df, model=MODEL, on_bad=kill_executor, **FIELDS).write.parquet(str(tmp_path / "rows"))
    assert_rows(read_folder(tmp_path / "rows"), read_folder(by_command(records, tmp_path)))
    eventually(lambda: parent_of(int(note.read_text())) is None)


def test_facts_and_matches_come_from_warm_processes(
    spark: SparkSession, parsed: Path, rules: Path, tmp_path: Path
) -> None:
    for file in rules.parent.iterdir():
        spark.sparkContext.addFile(str(file))
    df = spark.createDataFrame(spark.sparkContext.parallelize(RECORDS, 3), COLUMNS)
    options, binaries = FIELDS | {"model": MODEL}, set()
    for n, (args, got) in enumerate(
        [
            (["facts"], arcmill.spark.facts(df, **options)),
            (["match", PATTERN], arcmill.spark.match(PATTERN, df, **options)),
            (["match", "--rules", rules], arcmill.spark.match(df, rules=rules.name, **options)),
        ]
    ):
        command(*args, parsed, "--out", tmp_path / str(n))
        assert_rows(got, read_folder(tmp_path / str(n)))
        binaries |= binaries_under(os.getpid())
    assert 1 <= len(binaries) <= 2
    assert all(b"--workers=1" in Path(f"/proc/{pid}/cmdline").read_bytes() for pid in binaries)


def test_mistakes_show_before_a_job_starts(spark: SparkSession) -> None:
    df = spark.createDataFrame([], COLUMNS)
    with pytest.raises(TypeError, match="give id="):
        arcmill.spark.parse(df, text="body")  # type: ignore[call-arg]
    with pytest.raises(ValueError, match="no column 'text'"):
        arcmill.spark.parse(df, id="id")
    with pytest.raises(arcmill.Error, match="pattern"):
        arcmill.spark.match("{lemma:", df, **FIELDS)
