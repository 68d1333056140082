import duckdb
import pytest
from hubs import FORECAST, HEADER, ORACLE, QUANTILES, TASK, hub, rows
from pages import assert_shown, page
from support import DEMO, one


def test_it_says_how_many_forecasts_were_scored(db):
    assert "2,022 of 2,112 quantile forecasts were scored" in page(db, "hub_report(?)", str(DEMO / "hub")).text


def test_it_is_the_report_of_the_hub_s_quantiles(db):
    options = "baseline := 'baseline', transform := 'log', shift := 2, min_share := 0.5, title := 'Season'"
    of_hub = page(db, f"hub_report(?, {options})", str(DEMO / "hub"))
    db.execute("CREATE TABLE quantiles AS FROM scorecast.hub_quantiles(?)", [str(DEMO / "hub")])
    roles = "time_column := 'reference_date', target_time := 'target_end_date', across := ['horizon', 'location']"
    of_table = page(db, f"report('quantiles', by := ['target'], {roles}, {options})")
    cells = [[list(row.values()) for row in shown.tables[0]] for shown in [of_hub, of_table]]
    assert (cells[0], of_hub.tips) == (cells[1], of_table.tips)


def test_the_truth_s_version_is_stated_but_not_its_folder(db, tmp_path):
    versions = "as_of,target,target_end_date,location,observation\n"
    versions += "".join(f"2025-0{month}-01,hosp,2025-01-11,01,{month}\n" for month in [2, 3, 4])
    path = hub(tmp_path, oracle=None, **{"target-data/time-series.csv": versions})
    shown = page(db, "hub_report(?, as_of := '2025-03-15')", path)
    assert "time-series.csv, in the version of 2025-03-01" in shown.text and str(tmp_path.parent) not in shown.html


def test_bad_forecasts_are_accounted_for(db, tmp_path):
    bad = f"{HEADER}\n{rows()}{rows(quantiles={0.5: 6})}{rows(TASK[:-1] + '9')}"
    crossing = f"{HEADER}\n{rows(quantiles={**QUANTILES, 0.25: 7})}"
    path = hub(tmp_path, **{"model-output/b/x.csv": bad, "model-output/c/x.csv": crossing})
    account = page(db, "hub_report(?, transform := 'log1p')", path).table_with("problem")
    assert [(row["problem"][:14], row["scored"], row["models"]) for row in account] == [
        ("level 0.5 is r", "no", "b (1)"),
        ("no observation", "no", "b (1)"),
        ("quantiles cros", "yes", "c (1)"),
    ]


def test_one_model_and_no_horizon(db, tmp_path):
    path = hub(tmp_path, FORECAST.replace("horizon", "step"))
    assert "There is only one model" in page(db, "hub_report(?)", path).text
    with pytest.raises(duckdb.Error, match="hub_report: baseline is 'z'"):
        page(db, "hub_report(?, baseline := 'z')", path)


def test_models_that_share_no_task(db, tmp_path):
    other = {"model-output/b/x.csv": FORECAST.replace(",01,", ",02,")}
    path = hub(tmp_path, oracle=ORACLE + "hosp,2025-01-11,02,quantile,NA,3\n", **other)
    assert "The models cannot be ranked" in page(db, "hub_report(?)", path).text


def test_each_target_is_its_own_contest(db, tmp_path):
    # By its admissions alone, a is far better than b. Pooled with them, its shares would not count at all.
    def forecast(admissions, share):
        return f"{HEADER}\n{rows(quantiles={0.5: admissions})}{rows(TASK.replace('hosp', '<share>'), {0.5: share})}"

    more = {"model-output/b/x.csv": forecast(19, 0.11) + rows("2025-01-04,peak,NA,NA,01")}
    path = hub(tmp_path, forecast(11, 0.14), ORACLE + "<share>,2025-01-11,01,quantile,NA,0.1\n", **more)
    shown = page(db, "hub_report(?, baseline := 'b')", path)
    leaders = [(table[0]["model"], table[0]["ratio to baseline"]) for table in shown.tables if "rank" in table[0]]
    assert leaders == [("b", "1.00"), ("a", "0.111")]
    assert "0 of 1 quantile forecasts were scored." in shown.text


def test_a_wrong_transform_is_refused_before_any_file_is_read(db, tmp_path):
    with pytest.raises(duckdb.Error, match="hub_report: transform is 'cube'"):
        one(db, "FROM scorecast.hub_report(?, transform := 'cube')", hub(tmp_path, FORECAST.replace(",15", ",x")))


def test_horizons_and_places_are_chosen(db):
    path = str(DEMO / "hub")
    shown = page(db, "hub_report(?, horizons := [1, 2], exclude_locations := ['01'])", path)
    kept = "scorecast.score_hub(?) WHERE horizon IN (1, 2) AND location <> '01'"
    expected = dict(db.execute(f"SELECT model, avg(wis) FROM {kept} GROUP BY model", [path]).fetchall())
    assert_shown(shown.column("mean WIS"), [expected[model] for model in shown.column("model")])


@pytest.mark.parametrize("option", ["horizons := [9]", "exclude_locations := ['99']"])
def test_a_horizon_or_place_that_the_hub_lacks_is_refused(db, option):
    with pytest.raises(duckdb.Error, match=f"hub_report: {option.split()[0]}"):
        page(db, f"hub_report(?, {option})", str(DEMO / "hub"))


@pytest.mark.parametrize(
    "files",
    [
        {"auxiliary-data/locations.csv": "abbreviation,location,location_name\nAL,01,Alabama\n"},
        {"oracle": ORACLE.replace("\n", ",Alabama\n").replace("Alabama", "location_name", 1)},
    ],
)
def test_places_have_their_names(db, tmp_path, files):
    other = {"model-output/b/x.csv": FORECAST + rows(TASK[:-1] + "2")}
    assert "Alabama" in page(db, "hub_report(?)", hub(tmp_path, **files, **other)).text


def test_a_model_with_only_medians_is_named(db, tmp_path):
    path = hub(tmp_path, **{"model-output/points/x.csv": f"{HEADER}\n{TASK},median,NA,9\n"})
    assert "no quantiles of this target: points" in page(db, "hub_report(?)", path).text
