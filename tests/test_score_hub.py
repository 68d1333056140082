import math

import duckdb
import pytest
from hubs import FORECAST, HEADER, ORACLE, QUANTILES, TASK, WIS_AT, hub, rows, write
from support import connect, one, records

SERIES = """as_of,target,target_end_date,location,observation
2025-01-12,hosp,2025-01-11,01,6
2025-01-19,hosp,2025-01-11,01,20
2025-01-26,hosp,2025-01-18,01,3
"""
OLDER = "date,location,location_name,value\n2025-01-11,01,Alabama,6\n2025-01-04,01,Alabama,99\n"


def wis(db, path, options=""):
    return one(db, f"SELECT round(wis, 9) FROM scorecast.score_hub(? {options})", path)


def test_the_columns_of_a_score(db, tmp_path):
    [score] = records(db, "FROM scorecast.score_hub(?)", hub(tmp_path))
    assert list(score)[6:] == [
        *["observed", "wis", "overprediction", "underprediction", "dispersion", "quantile_score", "bias"],
        *["interval_coverage_50", "interval_coverage_90", "interval_coverage_95", "ae_median", "problem"],
    ]
    assert list(score.values())[6:] == pytest.approx([10, 1.98, 0, 1.2, 0.78, 1.98, -0.9, False, True, None, 4, None])


def test_hub_quantiles_keeps_rows_without_truth(db, tmp_path):
    path = hub(tmp_path, FORECAST + rows("2025-01-04,peak,NA,NA,01", {0.5: 7}))
    sql = "SELECT target, quantile_level, predicted, observed FROM scorecast.hub_quantiles(?) ORDER BY ALL"
    expected = [("hosp", level, value, 10) for level, value in QUANTILES.items()] + [("peak", 0.5, 7, None)]
    assert db.execute(sql, [path]).fetchall() == expected


def test_a_forecast_in_several_files_is_one(db, tmp_path):
    first, rest = dict(list(QUANTILES.items())[:2]), dict(list(QUANTILES.items())[2:])
    more = {"model-output/a/rest.csv": f"{HEADER}\n{rows(TASK.replace(',01', ',1'), rest)}"}
    assert wis(db, hub(tmp_path, f"{HEADER}\n{rows(quantiles=first)}", **more)) == WIS_AT[10]


def test_a_parquet_only_hub(db, tmp_path):
    path = write(tmp_path, {"model-output/a/x.parquet": FORECAST, "target-data/oracle-output.parquet": ORACLE})
    assert wis(db, path) == WIS_AT[10]


def test_other_task_ids(db, tmp_path):
    forecast = "origin_date,age_group,target_date,output_type,output_type_id,value\n"
    forecast += rows("2025-01-04,65+,2025-01-11") + rows("2025-01-04,0-4,2025-01-11")
    oracle = "target_date,age_group,oracle_value\n2025-01-11,65+,20\n2025-01-11,0-4,6\n"
    scores = records(db, "FROM scorecast.score_hub(?) ORDER BY age_group", hub(tmp_path, forecast, oracle))
    assert [score["wis"] for score in scores] == pytest.approx([WIS_AT[6], WIS_AT[20]])
    assert str(scores[0]["origin_date"]) == "2025-01-04"


def test_an_oracle_repeated_by_horizon_and_output_type_multiplies_nothing(db, tmp_path):
    oracle = "target,horizon,target_end_date,location,output_type,output_type_id,oracle_value\n" + "".join(
        f"hosp,{horizon},2025-01-11,01,{kind}\n" for horizon in range(3) for kind in ["quantile,NA,10", "pmf,high,1"]
    )
    assert wis(db, hub(tmp_path, oracle=oracle)) == WIS_AT[10]


def test_truth_with_null_task_ids(db, tmp_path):
    forecast = f"{HEADER}\n{rows('2025-01-04,peak,NA,NA,01')}"
    assert wis(db, hub(tmp_path, forecast, ORACLE + "peak,NA,01,quantile,NA,20\n")) == WIS_AT[20]


@pytest.mark.parametrize("name", ["time-series.csv", "time-series.parquet", "time-series/part-1.csv"])
def test_the_time_series_serves_without_an_oracle(db, tmp_path, name):
    assert wis(db, hub(tmp_path, oracle=None, **{f"target-data/{name}": SERIES})) == WIS_AT[20]


def test_a_partitioned_oracle(db, tmp_path):
    part = {"target-data/oracle-output/location=01/part.csv": "target_end_date,oracle_value\n2025-01-11,6\n"}
    assert wis(db, hub(tmp_path, oracle=None, **part)) == WIS_AT[6]


@pytest.mark.parametrize(
    ("as_of", "expected"),
    [("NULL", WIS_AT[10]), ("'2025-01-11'", None), ("'2025-01-18'", WIS_AT[6]), ("DATE '2025-01-19'", WIS_AT[20])],
)
def test_as_of_takes_the_latest_version_by_then(db, tmp_path, as_of, expected):
    assert wis(db, hub(tmp_path, **{"target-data/time-series.csv": SERIES}), f", as_of := {as_of}") == expected


def test_the_older_layout(db, tmp_path):
    path = hub(tmp_path, **{"truth.csv": OLDER})
    assert wis(db, path, f", truth := '{path}/truth.csv'") == WIS_AT[6]


def test_truth_without_a_target_must_fit_only_one(db, tmp_path):
    path = hub(tmp_path, FORECAST + rows(TASK.replace("hosp", "deaths")), **{"truth.csv": OLDER})
    with pytest.raises(duckdb.Error, match=r"would fit the targets \[deaths, hosp\]; choose one with target"):
        wis(db, path, f", truth := '{path}/truth.csv'")
    assert wis(db, path, f", truth := '{path}/truth.csv', target := 'hosp'") == WIS_AT[6]


@pytest.mark.parametrize(("name", "scale"), [("log1p", math.log1p), ("SQRT", math.sqrt)])
def test_transforms(db, tmp_path, name, scale):
    terms = [2 * ((value >= 10) - level) * (scale(value) - scale(10)) for level, value in QUANTILES.items()]
    assert wis(db, hub(tmp_path), f", transform := '{name}'") == pytest.approx(sum(terms) / 5)


def test_a_bad_forecast_costs_only_itself(db, tmp_path):
    bad = {
        "crossing": rows(quantiles={**QUANTILES, 0.25: 7}),
        "hole": rows(quantiles={**QUANTILES, 0.95: "NA"}),
        "missing": rows(quantiles={0.25: 4, 0.5: 6}),
        "repeated": rows() + rows(quantiles={"0.50": 6}),
        "wordy": rows(quantiles={"median": 6}),
    }
    # The common levels are those of the majority, so the whole forecasts must be one.
    files = {**bad, "whole": rows()}
    path = hub(tmp_path, **{f"model-output/{model}/x.csv": f"{HEADER}\n{text}" for model, text in files.items()})
    scores = {score["model"]: score for score in records(db, "FROM scorecast.score_hub(?)", path)}
    assert (scores["a"]["wis"], scores["a"]["problem"]) == (pytest.approx(1.98), None)
    assert [model for model in bad if scores[model]["wis"] is not None] == ["crossing"]
    assert scores["crossing"]["problem"].startswith("quantiles cross")
    assert "no value or no level in 1 of 5 rows" in scores["hole"]["problem"]
    assert scores["missing"]["problem"].startswith("no wis or quantile_score: it lacks the levels [0.05, 0.75, 0.95]")
    assert scores["repeated"]["problem"].startswith("level 0.5 is repeated")
    assert scores["wordy"]["problem"].startswith("no forecast")


@pytest.mark.parametrize(
    ("oracle", "options", "message"),
    [
        (ORACLE + "hosp,2025-01-11,01,quantile,NA,11\n", "", r"the truth is ambiguous: .*output\.csv has both 10"),
        (None, "", "found no observations in .*target-data"),
        (ORACLE.replace("oracle_value", "count"), "", "has no column oracle_value"),
        (ORACLE, ", truth := 'nowhere.csv'", "truth is 'nowhere.csv'"),
        (ORACLE, ", target := 'hops'", r"target is 'hops', .*\[hosp\]"),
        (ORACLE, ", as_of := '2025-02-01'", "as_of is 2025-02-01, but .* has no column as_of"),
        (ORACLE, ", as_of := 'yesterday'", "as_of is"),
        (ORACLE, ", as_of := ''", "as_of is ''"),
        (ORACLE, ", truth := ''", "truth is '', but must name a file"),
        (SERIES.replace("2025-01-19", "NA"), ", as_of := '2025-02-01'", "has no as_of"),
        (ORACLE, ", transform := 'ln'", "transform is 'ln'"),
        (ORACLE, ", output_type := 'pdf'", "output_type is 'pdf'"),
    ],
)
@pytest.mark.parametrize("query", ["FROM {}", "SELECT count(*) FROM {} WHERE location = '99'"])
def test_errors(db, tmp_path, oracle, options, message, query):
    with pytest.raises(duckdb.Error, match=f"score_hub: .*{message}"):
        one(db, query.format(f"scorecast.score_hub('{hub(tmp_path, oracle=oracle)}' {options})"))


@pytest.mark.parametrize(
    ("truth", "message"),
    [
        # Rows that differ in a column that the forecasts lack are not versions of each other.
        (
            "date,location,age,as_of,value\n2025-01-11,01,all,2025-01-12,9\n2025-01-11,01,0-4,2025-01-19,3\n",
            "ambiguous",
        ),
        ("week,geo,observation\n1999-01-11,FR,77\n", "has none of the forecasts' task ids"),
        ("date,location,value\n2025-01-11,01,many\n", "value is 'many'"),
    ],
)
def test_truth_that_cannot_be_matched(db, tmp_path, truth, message):
    with pytest.raises(duckdb.Error, match=f"score_hub: .*{message}"):
        wis(db, hub(tmp_path, oracle=truth))


def test_a_horizon_alone_matches_no_date(db, tmp_path):
    with pytest.raises(duckdb.Error, match="has a column date, but the forecasts have no date to match it"):
        wis(db, hub(tmp_path, FORECAST.replace("target_end_date", "week"), OLDER))


def test_a_partitioned_folder_named_like_its_files(db, tmp_path, monkeypatch):
    files = {
        f"data/location={place}/data_0.csv": f"date,value\n2025-01-11,{y}\n" for place, y in [("01", 6), ("02", 9)]
    }
    monkeypatch.chdir(hub(tmp_path, **files))
    assert wis(db, ".", ", truth := 'data'") == WIS_AT[6]


def test_a_rate_may_change_between_versions(db, tmp_path):
    truth = "date,location,as_of,rate,value\n2025-01-11,01,2025-01-12,0.6,6\n2025-01-11,01,2025-01-19,2.0,20\n"
    assert wis(db, hub(tmp_path, oracle=truth)) == WIS_AT[20]


def test_the_truth_s_date_is_the_one_forecast(db, tmp_path):
    assert wis(db, hub(tmp_path, FORECAST.replace("reference_date", "date"), OLDER)) == WIS_AT[6]


def test_truth_files_may_differ_in_their_columns(db, tmp_path):
    files = {"model-output/a/x.csv": FORECAST + rows(TASK[:-1] + "2") + rows(TASK[:-1] + "3")}
    files["target-data/time-series/1.csv"] = OLDER
    files["target-data/time-series/2.parquet"] = "target_end_date,location,observation\n2025-01-11,02,10\n"
    files["target-data/time-series/3.parquet"] = "date,location,value\n2025-01-11,03,20\n"
    scores = db.execute("SELECT observed FROM scorecast.score_hub(?) ORDER BY location", [write(tmp_path, files)])
    assert scores.fetchall() == [(6,), (10,), (20,)]


def test_folders_above_the_hub_are_no_partitions(db, tmp_path):
    assert wis(db, hub(tmp_path / "location=CA" / "as_of=2020-01-01")) == WIS_AT[10]


def test_parquet_types_match_their_text(db, tmp_path):
    path = hub(tmp_path, None, "date,age,value\n2025-01-11,5,6\n", **{"model-output/a/notes.txt": ""})
    db.execute(f"""
        COPY (SELECT TIMESTAMPTZ '2025-01-11 00:00:00+00' AS target_end_date, 5::DOUBLE AS age,
            'quantile' AS output_type, 0.5::FLOAT AS output_type_id, 9 AS value) TO '{path}/model-output/a/x.parquet';
        SET TimeZone = 'America/New_York'""")
    assert db.execute("SELECT age, wis FROM scorecast.score_hub(?)", [path]).fetchall() == [("5", 3)]


@pytest.mark.parametrize(
    ("forecast", "message"),
    [
        ("name," + FORECAST.replace("\n2", "\nAlabama,2"), r"b/x\.csv has a column name that .*a\.csv lacks"),
        (FORECAST.replace("quantile", "quantiles"), r"output_type is 'quantiles' in .*b/x\.csv"),
        (FORECAST.replace("horizon", "observed"), "the hub has a column 'observed', but that is the name of a result"),
    ],
)
def test_a_file_that_would_spoil_the_comparison(db, tmp_path, forecast, message):
    with pytest.raises(duckdb.Error, match=f"score_hub: .*{message}"):
        wis(db, hub(tmp_path, **{"model-output/b/x.csv": forecast}))


def test_a_target_may_be_a_variable(db, tmp_path):
    path = hub(tmp_path, FORECAST + rows("2025-01-04,peak,NA,NA,01"))
    db.execute("SET VARIABLE wanted = (SELECT 'hosp')")
    assert wis(db, path, ", target := getvariable('wanted')") == WIS_AT[10]


def test_relations_and_views_of_macros_are_sources(db, tmp_path):
    quantiles = db.sql(f"FROM scorecast.hub_quantiles('{hub(tmp_path)}')")  # noqa: F841
    db.sql("FROM scorecast.score_quantiles('quantiles')").create_view("scores")
    assert one(db, "SELECT wis FROM scorecast.leaderboard('scores')") == pytest.approx(WIS_AT[10])


@pytest.mark.parametrize("options", ["as_of := 'soon'", "truth := ''", "transform := 'cube'", "output_type := 'mode'"])
def test_a_wrong_argument_is_refused_before_any_file_is_read(db, options):
    with pytest.raises(duckdb.InvalidInputException, match=f"score_hub: {options.split()[0]} is"):
        wis(db, "no/such/hub", f", {options}")


@pytest.mark.parametrize("rows_of", ["score_hub(?)", "read_hub(?) WHERE output_type = 'quantile' AND value = 1"])
def test_a_hub_larger_than_the_memory_limit_is_read_a_file_at_a_time(tmp_path, rows_of):
    samples = "".join(f"{TASK},sample,{number:01000},1\n" for number in range(500))
    path = hub(tmp_path, None, **{f"model-output/m{model}/x.csv": FORECAST + samples for model in range(200)})
    with connect(threads=1, memory_limit="60MB") as db:
        assert one(db, f"SELECT count(DISTINCT model) FROM scorecast.{rows_of}", path) == 200
