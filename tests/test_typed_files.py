"""Parquet and Arrow files, each of which has types of its own."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import duckdb
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import pytest
from hubs import forecasts, hub, scores

ROW = {"target_end_date": [date(2025, 1, 11)], "location": ["01"], "output_type": ["quantile"], "output_type_id": [0.5]}
TRUTH = "date,location,value\n2025-01-11,01,10\n2025-01-10,01,99\n2025-01-11,NA,20\n"
IDS_FOR_1_X = ", task_ids := ['target_end_date', 'location']"


def write_stream(table, path):
    with pa.ipc.new_stream(path, table.schema) as stream:
        stream.write(table)


WRITERS = {
    "x.arrow": pyarrow.feather.write_feather,
    "stream.arrow": write_stream,
    **{
        f"x.{codec}.parquet": lambda table, path, codec=codec: pyarrow.parquet.write_table(
            table, path, compression=codec
        )
        for codec in ["snappy", "gzip", "zstd", "brotli", "lz4"]
    },
}


def typed(folder, name="x.snappy.parquet", model="m", **columns):
    (folder / f"model-output/{model}").mkdir(parents=True)
    WRITERS[name](pa.table({**ROW, "value": [7], **columns}), str(folder / f"model-output/{model}/{name}"))
    return hub(folder, None, TRUTH)


@pytest.mark.parametrize("name", WRITERS)
def test_formats(db, tmp_path, name):
    path = typed(tmp_path, name, location=pa.array(["01"]).dictionary_encode())
    assert scores(db, path, "location, wis", IDS_FOR_1_X * name.endswith("arrow")) == [("01", 3)]


@pytest.mark.parametrize("name", ["x.arrow", "x.snappy.parquet"])
@pytest.mark.parametrize("order", ["location, output_type_id", "output_type_id, location"])
@pytest.mark.parametrize(
    "columns", ["location, output_type, output_type_id, value", "value, output_type_id, output_type, location"]
)
@pytest.mark.needs_2_0
def test_long_runs_of_rows_are_read_whole(db, tmp_path, name, order, columns):
    db.execute("""
        CREATE TABLE given AS
        SELECT nullif(place, 0)::VARCHAR AS location, 'sample' AS output_type, 's' || member AS output_type_id,
            nullif(member + place / 8, 7) AS value
        FROM range(5) p(place), range(4000) m(member)""")
    rows = db.sql(f"SELECT {columns} FROM given ORDER BY {order}")
    for model in ["plain", "typed"]:
        (tmp_path / "model-output" / model).mkdir(parents=True)
    rows.write_csv(str(tmp_path / "model-output/plain/x.csv"))
    table = rows.to_arrow_table().combine_chunks()
    keys = table["output_type_id"].dictionary_encode()
    WRITERS[name](
        table.set_column(table.column_names.index("output_type_id"), "output_type_id", keys),
        str(tmp_path / f"model-output/typed/{name}"),
    )
    for model in ["plain", "typed"]:
        read = f"SELECT {columns} FROM scorecast.read_hub(?) WHERE model = ? ORDER BY {order}"
        assert db.execute(read, [str(tmp_path), model]).fetchall() == rows.fetchall()


def test_one_file_s_type_changes_no_other_s_values(db, tmp_path):
    typed(tmp_path, model="narrow", value=pa.array([7], pa.float32()), output_type_id=pa.array([0.5], pa.float32()))
    assert scores(db, typed(tmp_path, model="wide", value=[2**25 + 11]), "wis") == [(3,), (2**25 + 1,)]


@pytest.mark.parametrize("name", ["x.arrow", "x.snappy.parquet"])
@pytest.mark.parametrize(
    "zone",
    [
        "UTC",
        "Europe/Berlin",
        "Asia/Kolkata",
        "Australia/Sydney",
        "America/Los_Angeles",
        "Pacific/Auckland",
        "Asia/Dhaka",
    ],
)
def test_local_midnight_is_that_day(db, tmp_path, name, zone):
    path = typed(tmp_path, name, target_end_date=[datetime(2025, 1, 11, tzinfo=ZoneInfo(zone))])
    assert scores(db, path, "target_end_date, observed", IDS_FOR_1_X) == [(date(2025, 1, 11), 10)]


@pytest.mark.parametrize(("hour", "day"), [(5, 10), (12, 10), (15, 11), (23, 11), (11, None), (18, None)])
def test_a_time_whose_zone_is_lost(db, tmp_path, hour, day):
    path = typed(tmp_path, target_end_date=[datetime(2025, 1, 10, hour, tzinfo=ZoneInfo("UTC"))])
    if day:
        assert scores(db, path, "day(target_end_date)") == [(day,)]
    else:
        with pytest.raises(duckdb.Error, match=r"target_end_date is '2025-01-10 .*parquet, .* two days"):
            scores(db, path)


def test_the_text_na_is_a_value(db, tmp_path):
    assert scores(db, typed(tmp_path, location=["NA"]), "location, observed") == [("NA", 20)]


def test_an_extra_column_is_an_error_as_in_csv(db, tmp_path):
    typed(tmp_path, note=["first try"])
    with pytest.raises(duckdb.Error, match=r"parquet has a column note that .*a\.csv lacks"):
        scores(db, hub(tmp_path, forecasts("target_end_date,location", "2025-01-11,01")))


@pytest.mark.parametrize("name", ["x.arrow", "stream.arrow", "x.zstd.parquet"])
@pytest.mark.needs_2_0
def test_a_damaged_file_is_read_or_named(db, tmp_path, name):
    path, file = typed(tmp_path, name), tmp_path / f"model-output/m/{name}"
    whole = file.read_bytes()
    for place in range(3, len(whole), 16):
        for content in [whole[:place], whole[:place] + b"\xff" + whole[place + 1 :]]:
            file.write_bytes(content)
            try:
                db.execute("SELECT count(*) FROM scorecast.read_hub(?)", [path]).fetchall()
            except duckdb.Error as error:
                assert name in str(error)
