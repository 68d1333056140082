"""Where a hub's truth may come from, and what its faults cost."""

import subprocess
import sys

import duckdb
import pandas as pd
import pytest
from hubs import FORECAST, ORACLE, TASK, TASK_IDS, hub, model_task, rows, scores, tasks_json
from support import ROOT, one

TWO_TARGETS = FORECAST + rows(TASK.replace("hosp", "deaths"))
BY_TARGET = {
    f"truth/latest-{target}.csv": f"target,date,location,value\n{target},2025-01-11,01,{value}\n"
    for target, value in [("hosp", 6), ("deaths", 20)]
}


@pytest.mark.parametrize("truth", ["'truth/latest-*.csv'", "'tr*'", "['truth/latest-hosp.csv', 'truth/*deaths.csv']"])
def test_globs_and_lists(db, tmp_path, monkeypatch, truth):
    monkeypatch.chdir(hub(tmp_path, TWO_TARGETS, None, **BY_TARGET))
    assert scores(db, ".", "target, observed", f", truth := {truth}") == [("deaths", 20), ("hosp", 6)]


def test_each_path_of_a_list_must_exist(db, tmp_path, monkeypatch):
    monkeypatch.chdir(hub(tmp_path, TWO_TARGETS, None, **BY_TARGET))
    with pytest.raises(duckdb.Error, match=r"truth is 'truth/deaths.csv'"):
        scores(db, ".", options=", truth := ['truth/latest-hosp.csv', 'truth/deaths.csv']")


@pytest.mark.parametrize("macro", ["hub_quantiles", "score_hub"])
def test_a_table_a_cte_or_a_data_frame(db, tmp_path, macro):
    frame = pd.DataFrame({"Date": pd.to_datetime(["2025-01-11"]), "location": [1], "observed": [6]})  # noqa: F841
    db.execute("CREATE TABLE stored AS FROM frame")
    for name in ["stored", "frame", "files"]:
        sql = f"WITH files AS (FROM stored) SELECT DISTINCT observed FROM scorecast.{macro}(?, truth_table := '{name}')"
        assert db.execute(sql, [hub(tmp_path, oracle=None)]).fetchall() == [(6,)]


def test_a_large_table_gives_its_latest_version(db, tmp_path):
    db.execute("""
        CREATE TABLE versions AS
        SELECT DATE '2025-01-11' AS date, place AS location, DATE '2020-01-01' + day::INT AS as_of, day AS value
        FROM range(3000) a(day), range(100) b(place) ORDER BY hash(day, place)""")
    assert scores(db, hub(tmp_path), options=", truth_table := 'versions'") == [(2999,)]
    assert scores(db, hub(tmp_path), options=", truth_table := 'versions', as_of := '2020-01-31'") == [(30,)]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("SELECT 1 AS location, 2 AS value WHERE false", "", "truth_table is 'y', but must have rows"),
        ("SELECT 1 AS location, 2 AS count", "", "the table y has no column oracle_value"),
        ("SELECT 1 AS location, 'many' AS value", "", "value is 'many' in the table y"),
        ("SELECT 1 AS location, 2 AS value", ", truth := 'x.csv'", "truth and truth_table"),
    ],
)
def test_a_bad_table(db, tmp_path, table, options, message):
    db.execute(f"CREATE TABLE y AS {table}")
    with pytest.raises(duckdb.Error, match=f"score_hub: .*{message}"):
        scores(db, hub(tmp_path), options=f", truth_table := 'y' {options}")


@pytest.mark.parametrize("macro", ["hub_quantiles", "score_hub", "hub_report"])
@pytest.mark.parametrize(("options", "message"), [("", "found no observations"), (", truth := 'x.csv'", "truth is")])
def test_missing_truth_is_reported_before_a_forecast_is_read(db, tmp_path, macro, options, message):
    with pytest.raises(duckdb.Error, match=f"{macro}: {message}"):
        one(db, f"FROM scorecast.{macro}(? {options})", hub(tmp_path, FORECAST.replace(",15", ",lots"), None))


def test_a_conflict_costs_only_its_forecasts(db, tmp_path):
    path = hub(
        tmp_path, TWO_TARGETS, ORACLE + "deaths,2025-01-11,01,quantile,NA,1\ndeaths,2025-01-11,01,quantile,NA,2\n"
    )
    (_, unscored, problem), scored = scores(db, path, "target, observed, problem")
    assert (unscored, scored) == (None, ("hosp", 10, None))
    assert "oracle-output.csv has both 1 and 2 where" in problem


@pytest.mark.parametrize("rate", ["#DIV/0!", "#N/A", "N/A", "12%", ""])
def test_a_spreadsheet_s_error_in_an_unused_column(db, tmp_path, rate):
    truth = f"date,location,as_of,rate,value\n2025-01-11,01,2025-01-12,{rate},6\n2025-01-11,01,2025-01-19,2.0,20\n"
    assert scores(db, hub(tmp_path, oracle=truth)) == [(20,)]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_five_million_versions_fit_in_little_memory(db, tmp_path):
    path = hub(tmp_path, oracle=None)
    (tmp_path / "target-data").mkdir()
    db.execute(f"""
        COPY (
            SELECT DATE '2020-01-01' + day::INT AS as_of, DATE '2025-01-11' - 7 * week::INT AS date,
                place::VARCHAR AS location, day AS observation
            FROM range(500) a(day), range(200) b(week), range(50) c(place)
        ) TO '{path}/target-data/time-series.parquet'""")
    script = f"""
import support
print(support.one(support.connect(memory_limit="300MB"), "SELECT observed FROM scorecast.score_hub('{path}')"))
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""
    observed, kilobytes = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT / "tests").split()
    assert float(observed) == 499 and int(kilobytes) < 500_000


@pytest.mark.parametrize("other", "acdefg")
def test_targets_that_one_file_tells_apart_stay_apart_whichever_others_have_them(db, tmp_path, other):
    one_target, the_other = [FORECAST.replace("hosp", name) for name in ["Rt", "RT"]]
    files = {
        "model-output/b/x.csv": one_target + the_other.split("\n", 1)[1],
        f"model-output/{other}/x.csv": one_target,
    }
    path = hub(tmp_path, None, ORACLE.replace("hosp", "Rt") + "RT,2025-01-11,01,quantile,NA,20\n", **files)
    assert scores(db, path, "target, observed") == [("RT", 20), ("Rt", 10), ("Rt", 10)]


@pytest.mark.parametrize("models", ["ab", "ba"])
def test_a_date_that_one_spelling_of_a_task_gives_serves_for_all(db, tmp_path, models):
    texts = [FORECAST.replace("2025-01-11", "NA"), FORECAST.replace(",target_end_date", "").replace(",2025-01-11", "")]
    files = {f"model-output/{model}/x.csv": text for model, text in zip(models, texts, strict=True)}
    assert scores(db, hub(tmp_path, None, **files, **tasks_json(model_task(TASK_IDS)))) == [(10,), (10,)]
