from datetime import date

import duckdb
import pytest
from hubs import FORECAST, HEADER, hub, rows, write
from support import one, records


def read(db, path):
    return records(db, "FROM scorecast.read_hub(?) ORDER BY ALL", path)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_columns_are_typed(db, tmp_path, suffix):
    text = f"{HEADER}\n2025-01-04,hosp,1,2025-01-11,01,quantile,0.5,6\n2025-01-04,peak,NA,,02,pmf,large,0.5\n"
    first, second = read(db, write(tmp_path, {f"model-output/team-a/round.{suffix}": text}))
    assert first == {
        "model": "team-a",
        "reference_date": date(2025, 1, 4),
        "target_end_date": date(2025, 1, 11),
        "horizon": 1,
        "target": "hosp",
        "location": "01",
        "output_type": "quantile",
        "output_type_id": "0.5",
        "value": 6.0,
    }
    assert (second["horizon"], second["target_end_date"], second["output_type_id"]) == (None, None, "large")


@pytest.mark.parametrize("name", ["my hub", "it's", "hub[1]", "a*", "模型"])
def test_any_folder_name(db, tmp_path, name):
    hub(tmp_path / "another")
    assert len(read(db, hub(tmp_path / name))) == 5


def test_rows_in_any_order_and_cells_of_any_kind(db, tmp_path):
    places = {
        "01": "01",
        '"Washington, DC"': "Washington, DC",
        '"two\nlines"': "two\nlines",
        '"6"" x"': '6" x',
        "é": "é",
    }
    lines = [f"quantile,{level},{level + 1},{raw}" for level in [0, 1] for raw in places]
    rows = read(db, hub(tmp_path, "\n".join(["output_type,output_type_id,value,location", *lines])))
    expected = [(place, str(level), level + 1) for place in sorted(places.values()) for level in [0, 1]]
    assert [(row["location"], row["output_type_id"], row["value"]) for row in rows] == expected


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_choosing_a_model_passes_over_the_others_files(db, tmp_path, suffix):
    path = hub(tmp_path, **{f"model-output/b/x.{suffix}": FORECAST.replace(",value", ",val")})
    assert one(db, "SELECT count(*) FROM scorecast.read_hub(?) WHERE model = 'a'", path) == 5


def test_notes_and_hidden_files_are_not_forecasts(db, tmp_path):
    extra = {"model-output/README.md": "# Notes", "model-output/a/._x.csv": b"\0\5", "model-output/a/notes.txt": "hi"}
    assert len(read(db, hub(tmp_path, **extra, **{"model-output/a/metadata.json": "{}"}))) == 5


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"b/x.csv": FORECAST.replace(",value", ",val")}, r"b/x\.csv has no column value"),
        ({"b/x.parquet": FORECAST.replace(",value", ",val")}, r"b/x\.parquet has no column value"),
        ({"b/x.csv": FORECAST.replace("output_type_id", "quantile")}, r"b/x\.csv has no column output_type_id"),
        ({"b/x.csv": FORECAST.replace(",15", ",lots")}, r"value is 'lots' in .*b/x\.csv"),
        ({"b/x.csv": FORECAST.replace("hosp,1,", "hosp,1.5,")}, r"horizon is '1\.5' in .*b/x\.csv"),
        ({"b/x.csv": FORECAST.replace("2025-01-11", "01/11/25")}, r"target_end_date is '01/11/25' in .*b/x\.csv"),
        ({"b/x.csv": "404: Not Found"}, r"b/x\.csv has no column output_type"),
        ({"b/x.csv": FORECAST.replace(",15", "")}, r"line 6 of .*b/x\.csv has 7 cells, but the header has 8"),
        ({"b/x.csv": FORECAST.replace(",15", "").replace("\n", "\r\n")}, r"line 6 of .*b/x\.csv has 7 cells"),
        ({"b/x.csv": FORECAST.replace(",15", "").replace("\n", "\r")}, r"line 6 of .*b/x\.csv has 7 cells"),
        ({"b/x.csv": FORECAST.replace(",15", "").replace("\n", "\n\n")}, r"line 11 of .*b/x\.csv has 7 cells"),
        ({"b/x.csv": FORECAST.replace(",15", ",1,500")}, r"line 6 of .*b/x\.csv has 9 cells"),
        ({"b/x.csv": FORECAST.replace("horizon", "Value")}, r"b/x\.csv has the column value twice"),
        ({"b/x.csv": FORECAST.replace("hosp", "hôp").encode("latin-1")}, r"line 2 of .*b/x\.csv is not UTF-8"),
        ({"b/x.xlsx": "PK"}, r"cannot read .*b/x\.xlsx"),
        *[({f"b/2025-01-04-b.{end}": "{}"}, f"cannot read .*b.{end}") for end in ["csv.txt", "json", "RData", "pq"]],
        ({"x.csv": FORECAST}, r"cannot read .*model-output/x\.csv"),
    ],
)
def test_a_bad_file_is_named(db, tmp_path, files, message):
    path = hub(tmp_path, **{f"model-output/{name}": text for name, text in files.items()})
    with pytest.raises(duckdb.Error, match=f"read_hub: .*{message}"):
        read(db, path)


@pytest.mark.parametrize("macro", ["read_hub", "hub_quantiles", "score_hub"])
@pytest.mark.parametrize("query", ["FROM {}", "SELECT count(*) FROM {}", "FROM {} WHERE model = 'z' LIMIT 1"])
def test_a_wrong_path_is_named_however_it_is_queried(db, macro, query):
    with pytest.raises(duckdb.Error, match=f"{macro}: path is 'no/such/hub'"):
        one(db, query.format(f"scorecast.{macro}('no/such/hub')"))


def test_a_hub_that_is_read_in_shares_loses_no_file(db, tmp_path):
    many = HEADER + "\n" + "".join(rows(f"2025-01-04,hosp,1,2025-01-11,{place}") for place in range(1000))
    files = {f"model-output/{model}/2025-01-04-x.csv": many for model in ["a", "a-b", "b[1]", "c d", "é*", ".hidden"]}
    path = hub(tmp_path, None, **files)
    for macro in ["read_hub", "hub_quantiles"]:
        counts = db.execute(f"SELECT model, count(*) FROM scorecast.{macro}(?) GROUP BY ALL", [path]).fetchall()
        assert dict(counts) == dict.fromkeys(["a", "a-b", "b[1]", "c d", "é*"], 5000)
    with pytest.raises(duckdb.Error, match=r"cannot read .*stray.csv"):
        db.execute("FROM scorecast.read_hub(?)", [hub(tmp_path, None, **{"model-output/stray.csv": many})]).fetchall()
