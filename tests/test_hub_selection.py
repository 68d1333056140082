"""`models`, `first_round` and `last_round`, on a disk and on a store that DuckDB alone can list."""

import json
from collections import Counter
from datetime import date

import duckdb
import pytest
from fsspec.implementations.local import LocalFileSystem
from hubs import FORECAST, TASK, TASK_IDS, hub, model_task, scores, tasks_json
from support import one

ROUNDS = ["2024-12-21", "2024-12-28", "2025-01-04"]
CONFIG = tasks_json(model_task(TASK_IDS))


def season(folder, **more):
    files = {
        f"model-output/{model}/{day}-{model}.csv": FORECAST.replace("2025-01-04", day)
        for model in "ab"
        for day in ROUNDS
    }
    return hub(folder, None, **(files | more))


@pytest.mark.parametrize(
    ("options", "models", "rounds"),
    [
        ("models := 'b'", "b", ROUNDS),
        ("models := ['b', 'a']", "ab", ROUNDS),
        ("first_round := '2024-12-28'", "ab", ROUNDS[1:]),
        ("last_round := DATE '2024-12-28'", "ab", ROUNDS[:2]),
        ("models := 'a', first_round := '2024-12-22', last_round := '2025-01-03'", "a", ROUNDS[1:2]),
    ],
)
@pytest.mark.parametrize("macro", ["read_hub", "hub_quantiles", "score_hub"])
def test_the_part_asked_for(db, tmp_path, macro, options, models, rounds):
    sql = f"SELECT DISTINCT model, reference_date::VARCHAR FROM scorecast.{macro}(?, {options}) ORDER BY ALL"
    assert db.execute(sql, [season(tmp_path)]).fetchall() == [(model, day) for model in models for day in rounds]


@pytest.mark.parametrize("macro", ["read_hub", "hub_quantiles", "hub_samples", "score_hub", "hub_report"])
@pytest.mark.parametrize("name", ["c/2025-01-04-c.csv", "a/2023-01-07-a.csv", "a/2023-01-07-a.xlsx", "c/x.arrow"])
def test_a_bad_file_elsewhere_costs_nothing(db, tmp_path, macro, name):
    path = season(tmp_path, **{f"model-output/{name}": FORECAST.replace(",15", ",lots") + f"{TASK},sample,1,lots\n"})
    with pytest.raises(duckdb.Error, match=name):
        one(db, f"SELECT count(*) FROM scorecast.{macro}(?)", path)
    count = one(db, f"SELECT count(*) FROM scorecast.{macro}(?, models := 'a', first_round := '2025-01-04')", path)
    assert count == {"hub_samples": 0, "score_hub": 1, "hub_report": 1}.get(macro, 5)


def test_a_week_without_files_has_the_configured_columns_and_no_rows(db, tmp_path):
    assert scores(db, season(tmp_path, **CONFIG), "location, wis", ", first_round := '2030-01-01'") == []


def test_the_report_says_which_part_it_is_of(db, tmp_path):
    page = one(db, "FROM scorecast.hub_report(?, first_round := '2024-12-28')", season(tmp_path))
    assert "2024-12-28" in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("models := ['a', 'B']", r"models names 'B', .*\[a, b\]"),
        ("models := []", "models"),
        ("first_round := 'soon'", "first_round is 'soon'"),
        ("first_round := '2025-01-04', last_round := '2024-01-04'", "first_round is 2025-01-04"),
        pytest.param("first_round := '2030-01-01'", "no file is of these models", marks=pytest.mark.needs_2_0),
    ],
)
def test_errors(db, tmp_path, options, message):
    with pytest.raises(duckdb.InvalidInputException, match=f"score_hub: .*{message}"):
        scores(db, season(tmp_path), options=f", {options}")


class Store(LocalFileSystem):
    """A folder that acts as S3 does under DuckDB: a path without a wildcard is taken to exist."""

    protocol = "store"
    cachable = False

    def __init__(self):
        super().__init__()
        self.listed, self.opened = Counter(), set()

    @classmethod
    def _strip_protocol(cls, path):
        return LocalFileSystem._strip_protocol(str(path).removeprefix("store://"))

    def unstrip_protocol(self, name):
        return f"store://{name}"

    def glob(self, path, **options):
        if not any(wildcard in path for wildcard in "*?["):
            return [self._strip_protocol(path)]
        self.listed[path.split("*")[0].rstrip("/").rsplit("/", 1)[1]] += 1
        return [file for file in super().glob(path, **options) if self.isfile(file)]

    def _open(self, path, *arguments, **options):
        self.opened.add(path.rsplit("/", 1)[1])
        return super()._open(path, *arguments, **options)


@pytest.fixture
def store(db):
    db.register_filesystem(files := Store())
    return files


@pytest.mark.needs_2_0
def test_a_remote_hub_is_listed_once_and_opened_in_part(db, store, tmp_path):
    admin = {"hub-config/admin.json": json.dumps({"model_output_dir": "model-output"})}
    path = f"store://{season(tmp_path, **CONFIG, **admin)}"
    options = ", models := 'b', first_round := '2025-01-04'"
    assert scores(db, path, "model, reference_date, observed", options) == [("b", date(2025, 1, 4), 10)]
    assert store.listed == {"hub-config": 1, "model-output": 1, "target-data": 1}
    assert {name for name in store.opened if name.endswith(".csv")} == {"2025-01-04-b.csv", "oracle-output.csv"}
    with pytest.raises(duckdb.Error, match=r"models names 'c', .*\[a, b\]"):
        scores(db, path, options=", models := 'c'")


@pytest.mark.parametrize("config", [CONFIG, {}])
@pytest.mark.needs_2_0
def test_a_remote_hub_gives_what_a_local_one_does(db, store, tmp_path, config):
    path = season(tmp_path, **config, **{"model-output/c/2025-01-04-c.parquet": FORECAST})
    assert scores(db, f"store://{path}", "*") == scores(db, path, "*")
    with pytest.raises(duckdb.Error, match="score_hub: path is 'store://"):
        scores(db, f"store://{path}/nothing")
