"""A hub's files cannot end the process, stall it, go missing in silence, or reveal a folder that DuckDB forbids."""

import gzip
import os
import re
import subprocess
import sys

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hubs import FORECAST, HEADER, ORACLE, WIS_AT, hub, scores
from support import EXTENSION, IS_DUCKDB_1, ROOT

SUBMISSION = "model-output/b/2025-01-04-b"


def test_a_tree_of_links_scores_like_the_hub(db, tmp_path):
    subprocess.check_call(["cp", "-rs", hub(tmp_path / "hub"), tmp_path / "copy"])
    assert scores(db, tmp_path / "copy", "model, round(wis, 9)") == [("a", WIS_AT[10])]


def test_one_linked_submission_keeps_its_model(db, tmp_path):
    path = hub(tmp_path / "hub", **{"model-output/b/README.md": ""})
    (tmp_path / "kept").write_text(FORECAST)
    os.symlink(tmp_path / "kept", f"{path}/{SUBMISSION}.csv")
    assert scores(db, path, "model") == [("a",), ("b",)]


def test_a_linked_file_among_the_truth_is_read(db, tmp_path):
    versions = "as_of,target_end_date,oracle_value\n"
    path = hub(
        tmp_path / "hub", oracle=None, **{"target-data/oracle-output/1.csv": f"{versions}2025-01-12,2025-01-11,6\n"}
    )
    (tmp_path / "newest").write_text(f"{versions}2025-01-19,2025-01-11,20\n")
    os.symlink(tmp_path / "newest", f"{path}/target-data/oracle-output/2.csv")
    assert scores(db, path) == [(20,)]


def test_a_broken_link_is_named(db, tmp_path):
    path = hub(tmp_path, **{"model-output/b/README.md": ""})
    os.symlink(tmp_path / "nowhere", f"{path}/{SUBMISSION}.csv")
    with pytest.raises(duckdb.Error, match=r"2025-01-04-b.csv is a link to a file that is not there"):
        scores(db, path)


def test_a_broken_link_among_the_truth_is_named(db, tmp_path):
    path = hub(tmp_path, oracle=None, **{"target-data/oracle-output/1.csv": ORACLE})
    os.symlink(tmp_path / "nowhere", f"{path}/target-data/oracle-output/2.csv")
    with pytest.raises(duckdb.Error, match=r"2.csv is a link to a file that is not there"):
        scores(db, path)


def test_a_pipe_is_not_waited_for(db, tmp_path):
    path = hub(tmp_path, **{"hub-config/README.md": ""})
    os.mkfifo(f"{path}/hub-config/tasks.json")
    # DuckDB 1.x lists the configuration itself, and leaves a pipe out.
    if IS_DUCKDB_1:
        assert scores(db, path) == [(10,)]
    else:
        assert "tasks.json" in message_of(db, path)


@pytest.mark.parametrize(
    ("name", "header"), [(f"{SUBMISSION}.csv.gz", HEADER), ("target-data/oracle-output.csv.gz", ORACLE.split()[0])]
)
def test_an_endless_row_is_refused(db, tmp_path, name, header):
    bomb = gzip.compress(f"{header}\n".encode()) + gzip.compress(b"," * 10**7) * 100
    path = hub(tmp_path, oracle=None if "oracle" in name else ORACLE, **{name: bomb})
    # DuckDB 1.x reads the forecasts' headers itself, so it refuses first.
    ours = r"csv.gz has more than \d+ (bytes|columns).*which is the limit"
    with pytest.raises(duckdb.Error, match="CSV Error" if IS_DUCKDB_1 and header == HEADER else ours):
        scores(db, path)


def test_a_file_that_unpacks_to_gigabytes_is_refused(db, tmp_path):
    bomb = gzip.compress(FORECAST.encode()) + gzip.compress(FORECAST.split("\n", 1)[1].encode() * 40_000) * 800
    with pytest.raises(duckdb.Error, match=r"b.csv.gz has more than 250000000 bytes when unpacked"):
        scores(db, hub(tmp_path, **{f"{SUBMISSION}.csv.gz": bomb}))


@pytest.mark.needs_2_0
@pytest.mark.parametrize("name", [f"{SUBMISSION}.parquet", "target-data/oracle-output.parquet"])
def test_deeply_nested_parquet_is_refused(db, tmp_path, name):
    path = hub(tmp_path, oracle=None if "oracle" in name else ORACLE)
    column = pa.array([1])
    for _ in range(300):
        column = pa.StructArray.from_arrays([column], ["inner"])
    (tmp_path / name).parent.mkdir(exist_ok=True)
    pq.write_table(pa.table({"value": column}), tmp_path / name, store_schema=False)
    with pytest.raises(duckdb.Error, match="parquet has more than 16 levels of nested columns"):
        scores(db, path)


def test_an_arrow_file_that_unpacks_to_too_much_is_refused(db, tmp_path):
    path = hub(tmp_path, **{"model-output/b/README.md": ""})
    table = pa.table({"output_type": ["x" * 3 * 10**8], "output_type_id": ["0.5"], "value": [1.0]})
    options = pa.ipc.IpcWriteOptions(compression="zstd")
    with pa.ipc.new_file(f"{path}/{SUBMISSION}.arrow", table.schema, options=options) as file:
        file.write_table(table)
    with pytest.raises(duckdb.Error, match=r"b.arrow has more than 250000000 bytes when unpacked"):
        scores(db, path)


def lying_parquet(codec, lies_in_page):
    """A file with a page of 300 MB, whose footer, and perhaps whose page's header too, gives its size as 2."""
    file = pa.BufferOutputStream()
    table = pa.table({"output_type": ["x" * 3 * 10**8], "output_type_id": ["0.5"], "value": [1.0]})
    pq.write_table(table, file, compression=codec, compression_level=1, use_dictionary=False, write_statistics=False)
    content = file.getvalue().to_pybytes()
    footer = len(content) - 8 - int.from_bytes(content[-8:-4], "little")

    def shrunk(part):
        return re.sub(rb"[\x80-\xff]{4}\x02", b"\x84\x80\x80\x80\x00", part)

    return (shrunk(content[:12]) if lies_in_page else content[:12]) + content[12:footer] + shrunk(content[footer:])


@pytest.mark.needs_2_0
@pytest.mark.parametrize(("codec", "lies_in_page"), [("zstd", False), ("gzip", True), ("brotli", True)])
def test_parquet_that_lies_about_its_size_is_refused(db, tmp_path, codec, lies_in_page):
    path = hub(tmp_path, **{"model-output/b/README.md": ""})
    (tmp_path / f"{SUBMISSION}.parquet").write_bytes(lying_parquet(codec, lies_in_page))
    assert pq.read_metadata(f"{path}/{SUBMISSION}.parquet").row_group(0).column(0).total_uncompressed_size == 2
    with pytest.raises(duckdb.Error, match=r"b.parquet has more than 250000000 bytes when unpacked"):
        scores(db, path)


LONG = "x" * 900_000
ROWS = 3000


def repeated(value):
    return pa.DictionaryArray.from_arrays(pa.array([0] * ROWS, pa.int32()), pa.array([value]))


def with_location(folder, location, **options):
    path = hub(folder, None, **{"model-output/b/README.md": ""})
    columns = {"location": location, "output_type": ["median"] * ROWS, "value": [1.0] * ROWS}
    options = {"compression": "zstd", "write_statistics": False, "store_schema": False, **options}
    pq.write_table(pa.table(columns), f"{path}/{SUBMISSION}.parquet", **options)
    return path


@pytest.mark.needs_2_0
@pytest.mark.parametrize(
    ("value", "options"), [(LONG.encode(), {}), (LONG, {"store_schema": True})], ids=["bytes", "keys"]
)
def test_a_long_value_is_not_copied_for_each_row(db, tmp_path, value, options):
    path = with_location(tmp_path, repeated(value), row_group_size=2500, **options)
    assert db.execute("SELECT count(*) FROM scorecast.read_hub(?)", [path]).fetchall() == [(ROWS,)]


@pytest.mark.needs_2_0
def test_long_values_that_share_their_start_are_refused_in_little_memory(tmp_path):
    location = pa.chunked_array([pa.array([LONG] * 10)] * (ROWS // 10))
    encoding = {"location": "DELTA_BYTE_ARRAY"}
    path = with_location(tmp_path, location, use_dictionary=False, data_page_size=10**8, column_encoding=encoding)
    assert megabytes_to_refuse(f"FROM scorecast.read_hub('{path}')") < 500


@pytest.mark.needs_2_0
@pytest.mark.parametrize(
    "location", [[["01"]] * ROWS, [{"a": "01"}] * ROWS, pa.nulls(ROWS, pa.binary(100))], ids=["list", "struct", "bytes"]
)
def test_a_needed_column_must_be_plain(db, tmp_path, location):
    with pytest.raises(duckdb.Error, match=r"b.parquet: its column location holds lists, structs or long bytes"):
        scores(db, with_location(tmp_path, location))


def test_another_column_of_the_truth_may_hold_lists(db, tmp_path):
    path = hub(tmp_path, oracle=None, **{"target-data/README.md": ""})
    truth = {"sources": [["a", "b"]], "date": ["2025-01-11"], "location": ["01"], "observation": [10]}
    pq.write_table(pa.table(truth), f"{path}/target-data/time-series.parquet")
    assert scores(db, path) == [(10,)]


@pytest.mark.needs_2_0
def test_an_arrow_file_of_endless_nulls_is_refused(db, tmp_path):
    path = hub(tmp_path, **{"model-output/b/README.md": ""})
    table = pa.table({name: pa.nulls(2 * 10**7) for name in [*HEADER.split(","), *"abcdefghij"]})
    with pa.ipc.new_file(f"{path}/{SUBMISSION}.arrow", table.schema) as file:
        file.write_table(table)
    with pytest.raises(duckdb.Error, match=r"b.arrow has more than 300000000 cells"):
        scores(db, path)


def megabytes_to_refuse(sql):
    return float(subprocess.check_output([sys.executable, ROOT / "benches/memory.py", EXTENSION, "refusal", sql]))


@pytest.mark.needs_2_0
def test_refusing_a_file_takes_under_500_megabytes(tmp_path):
    bomb = gzip.compress(f"{HEADER}\n".encode()) + gzip.compress(b"," * 10**7) * 100
    sql = f"FROM scorecast.score_hub('{hub(tmp_path, **{f'{SUBMISSION}.csv.gz': bomb})}')"
    assert megabytes_to_refuse(sql) < 500


def message_of(db, path):
    with pytest.raises(duckdb.Error) as error:
        scores(db, path)
    return str(error.value).replace(str(path), "PATH")


def test_a_forbidden_hub_cannot_be_told_from_no_hub(db, tmp_path):
    path = hub(tmp_path / "yes")
    db.execute("SET enable_external_access = false")
    assert message_of(db, path) == message_of(db, tmp_path / "not")


@pytest.mark.needs_2_0
def test_an_allowed_hub_reveals_nothing_of_a_forbidden_folder(db, tmp_path):
    hub(tmp_path / "closed", **{"model-output/secret/2025-01-04-secret.csv": FORECAST})
    path = hub(tmp_path / "open", **{"hub-config/admin.json": '{"model_output_dir": "../closed/model-output"}'})
    db.execute(f"SET allowed_directories = ['{path}']; SET enable_external_access = false")
    said = message_of(db, path)
    assert "secret" not in said and "2025-01-04" not in said
