"""A hub is read as its own configuration says."""

import json
from datetime import date

import duckdb
import pytest
from hubs import FORECAST, ORACLE, TASK_IDS, WIS_AT, forecasts, hub, model_task, scores, tasks_json, write
from support import one


def configured(folder, column, values, forecast, truth):
    """A hub with one task id, and an observation of 1, 2 and so on for each of its values in `truth`."""
    oracle = f"{column},oracle_value\n" + "".join(f"{value},{number}\n" for number, value in enumerate(truth, 1))
    return hub(folder, forecasts(column, *forecast), oracle, **tasks_json(model_task({column: values})))


@pytest.mark.parametrize("values", [["01", "1"], ["AA", "Aa"], ["5", "5.0"]])
def test_values_of_one_list_stay_apart(db, tmp_path, values):
    path = configured(tmp_path, "location", values, values, values)
    assert scores(db, path, "location, observed") == [(values[0], 1), (values[1], 2)]


def test_other_spellings_still_match(db, tmp_path):
    seasons = [model_task({"location": [name]}) for name in ["Austin", "austin"]]
    path = hub(tmp_path, forecasts("location", "Austin"), "location,value\naustin,3\n", **tasks_json(*seasons))
    assert scores(db, path) == [(3,)]


def test_a_value_that_is_no_longer_listed_is_still_scored(db, tmp_path):
    assert scores(db, configured(tmp_path, "location", ["new"], ["Old"], ["new", "old"])) == [(2,)]


def test_numbers_match_by_value(db, tmp_path):
    path = configured(tmp_path, "dose", [0.5, 100000], ["0.50", "1e5"], [".5", "100000"])
    assert scores(db, path) == [(1,), (2,)]


@pytest.mark.parametrize(
    ("column", "values", "expected"),
    [("horizon", ["1 wk"], "1 wk"), ("horizon", [0.5], 0.5), ("horizon", [2], 2), ("start_date", ["early"], "early")],
)
@pytest.mark.needs_2_0
def test_an_id_has_its_name_s_type_unless_its_values_do_not_fit(db, tmp_path, column, values, expected):
    path = configured(tmp_path, column, values, values, values)
    assert scores(db, path, f"{column}, observed") == [(expected, 1)]


def test_namibia(db, tmp_path):
    path = configured(tmp_path, "location", ["NA", "ZA"], ["NA"], ["ZA", "NA"])
    assert scores(db, path, "location, observed") == [("NA", 2)]


@pytest.mark.needs_2_0
def test_an_id_called_model_is_kept_apart_from_the_model(db, tmp_path):
    path = configured(tmp_path, "model", ["x", "y"], ["x", "y"], ["x", "y"])
    assert scores(db, path, "model, task_model, observed") == [("a", "x", 1), ("a", "y", 2)]


@pytest.mark.parametrize("wanted", ["deaths", "weekly deaths"])
def test_the_target_s_column_may_have_any_name(db, tmp_path, wanted):
    each = [
        model_task({"outcome": [name]}, target_keys={"outcome": name}, target_id=f"weekly {name}")
        for name in ["cases", "deaths"]
    ]
    path = hub(
        tmp_path, forecasts("outcome", "cases", "deaths"), "outcome,value\ncases,6\ndeaths,20\n", **tasks_json(*each)
    )
    assert scores(db, path, "outcome, observed", f", target := '{wanted}'") == [("deaths", 20)]
    page = one(db, "FROM scorecast.hub_report(?)", path)
    assert ">cases</h2>" in page and ">deaths</h2>" in page


@pytest.mark.needs_2_0
def test_named_rounds_tell_forecasts_apart(db, tmp_path):
    files = {f"model-output/t-a/{name}-t-a.csv": FORECAST for name in ["early", "late"]}
    path = hub(tmp_path, None, **files, **tasks_json(model_task(TASK_IDS), names=["early", "late"]))
    assert [row[:2] for row in scores(db, path, "*")] == [("t-a", "early"), ("t-a", "late")]
    assert scores(db, path, "DISTINCT round(wis, 9)") == [(WIS_AT[10],)]
    with pytest.raises(duckdb.Error, match=r"need a date at the start of each file's name, but .*early-t-a.csv"):
        scores(db, path, options=", first_round := '2025-01-04'")


@pytest.mark.needs_2_0
def test_the_output_folder_may_have_any_name(db, tmp_path):
    admin = {"hub-config/admin.json": json.dumps({"model_output_dir": "data/forecasts"})}
    assert scores(db, hub(tmp_path, None, **{"data/forecasts/a/x.csv": FORECAST}, **admin)) == [(10,)]


@pytest.mark.parametrize(("unit", "day"), [("day", "2025-02-02"), ("week", "2025-02-14"), ("month", "2025-03-31")])
def test_the_date_follows_from_the_origin_and_the_horizon(db, tmp_path, unit, day):
    config = tasks_json(model_task({"origin_date": ["2025-01-31"], "horizon": [2]}, time_unit=unit))
    path = hub(
        tmp_path, forecasts("origin_date,horizon", "2025-01-31,2"), f"date,value\n2025-01-31,1\n{day},2\n", **config
    )
    assert [row[:4] for row in scores(db, path, "*")] == [("a", date(2025, 1, 31), 2, 2)]


def versioned(folder, column, cells, declared):
    series = f"week,location,{column},as_of,observation\n"
    series += f"2025-01-11,01,{cells[0]},2025-01-12,6\n2025-01-11,01,{cells[1]},2025-01-19,20\n"
    target_data = json.dumps({"date_col": "week", "observable_unit": ["week", "location"], **declared})
    files = {"target-data/time-series.csv": series, "hub-config/target-data.json": target_data}
    return hub(folder, oracle=None, **files, **tasks_json(model_task(TASK_IDS)))


def test_a_note_tells_no_series_apart(db, tmp_path):
    notes = {"time-series": {"non_task_id_schema": {"status": "character"}}}
    assert scores(db, versioned(tmp_path, "status", ["early", "final"], notes)) == [(20,)]


def test_a_number_in_the_observable_unit_does(db, tmp_path):
    path = versioned(tmp_path, "age", [5, 65], {"observable_unit": ["week", "location", "age"]})
    with pytest.raises(duckdb.Error, match="the truth is ambiguous"):
        scores(db, path)


@pytest.mark.parametrize("text", ["{", "[]", '{"rounds": 3}', ""])
def test_quantiles_need_no_valid_configuration(db, tmp_path, text):
    broken = {f"hub-config/{name}.json": text for name in ["admin", "tasks", "target-data"]}
    assert scores(db, hub(tmp_path, **broken)) == [(10,)]


def test_a_hub_with_one_target_needs_no_column_for_it(db, tmp_path):
    files = {"model-output/a/x.csv": forecasts("location", "01"), "target-data/oracle-output.csv": ORACLE}
    assert scores(db, write(tmp_path, files | tasks_json(model_task({"location": ["01"]})))) == [(10,)]


def test_a_no_break_space_is_a_space(db, tmp_path):
    path = hub(tmp_path, forecasts("location", "New\u00a0York"), "location,value\nNew York,3\n")
    assert scores(db, path, "location, observed") == [("New York", 3)]


@pytest.mark.parametrize(
    ("origin", "observed"), [("date", "target_end_date"), ("date", "date"), ("origin_date", "origin_date")]
)
def test_the_origin_is_never_taken_for_the_date_forecast(db, tmp_path, origin, observed):
    config = tasks_json(model_task({origin: ["2025-01-04"], "horizon": [1]}))
    config = {name: text.replace("reference_date", origin) for name, text in config.items()}
    truth = f"{observed},value\n2025-01-04,99\n2025-01-11,6\n"
    assert scores(db, hub(tmp_path, forecasts(f"{origin},horizon", "2025-01-04,1"), truth, **config)) == [(6,)]


@pytest.mark.parametrize(("column", "cell"), [("", ""), (",target_date", ",2025-01-04")])
def test_rounds_may_differ_in_their_date_column(db, tmp_path, column, cell):
    earlier = {"model-output/a/2024-12-28-a.csv": forecasts(f"reference_date,horizon{column}", f"2024-12-28,1{cell}")}
    later = forecasts("reference_date,horizon,target_end_date", "2025-01-04,1,2025-01-11")
    config = tasks_json(model_task({"horizon": [1]}))
    assert scores(db, hub(tmp_path, later, "date,value\n2025-01-04,1\n2025-01-11,2\n", **earlier, **config)) == [
        (1,),
        (2,),
    ]


def test_na_is_a_value_only_in_the_model_task_that_lists_it(db, tmp_path):
    config = tasks_json(
        model_task({"target": ["x"], "location": ["NA"]}), model_task({"target": ["y"], "location": None})
    )
    path = hub(tmp_path, forecasts("target,location", "x,NA", "y,NA"), "target,value\nx,1\n", **config)
    assert scores(db, path, "target, location") == [("x", "NA"), ("y", None)]


def test_a_member_whose_ids_a_spreadsheet_changed_stays_in_the_ensemble(db, tmp_path):
    respelt = {"model-output/b/2025-01-04-b.csv": FORECAST.replace(",01,", ",1,")}
    db.execute(
        f"CREATE TABLE m AS FROM scorecast.read_hub('{hub(tmp_path, **respelt, **tasks_json(model_task(TASK_IDS)))}')"
    )
    ensemble = "scorecast.combine('m', level := 'output_type_id', predicted := 'value', min_models := 2)"
    assert one(db, f"SELECT list(DISTINCT location) FROM {ensemble}") == ["01"]
