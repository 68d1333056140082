"""The scripts in sql/examples reach the conclusions that they state."""

import subprocess

import pytest
from hubs import FORECAST, ORACLE, WIS_AT, forecasts, hub, model_task, tasks_json
from support import CLI, ROOT, connect, one, run_examples

# Pearson's statistic for 10 flat bins passes this once in a thousand times.
FLAT = 28
DIRECTIONS = ["SW", "SE", "NE", "NW"]


def study(name, cases):
    rows = run_examples("study_setup", f"{name}_study", before=f"SET VARIABLE cases = {cases}")
    return [
        {(row["forecaster"], row["test"]): float(row[column]) for row in rows} for column in ["chi_squared", "ends"]
    ]


def test_gumbel_study():
    chi, _ = study("gumbel", 4000)
    assert all(chi["TTT", test] < FLAT for test in [*DIRECTIONS, "margin 1", "margin 2"])
    assert all(chi["TTF", test] < FLAT for test in ["margin 1", "margin 2"])
    assert all(chi["TTF", test] > FLAT for test in DIRECTIONS)


def test_tawn_study():
    chi, ends = study("tawn", 2500)
    assert all(chi["F00", test] < FLAT for test in DIRECTIONS)
    assert all(max(chi[name, test] for test in DIRECTIONS) > FLAT for name, _ in chi if name != "F00")
    assert all(ends[name, "SW"] > 1 for name in ["F20", "F21", "F01"])
    assert all(ends[name, "SW"] < 1 for name in ["F02", "F12"])


def test_twenty_dimensions_study():
    chi, _ = study("twenty_dimensions", 400)
    assert all(chi[name, "CopPIT"] > FLAT > chi[name, "rank"] for name in "12")
    assert chi["3", "CopPIT of the last five"] > FLAT


def test_wind_study():
    chi, ends = study("wind", 2000)
    assert all(chi["correlated", test] < FLAT < chi["independent", test] for test in DIRECTIONS)
    assert all(ends["raw ensemble", test] > 2 for test in DIRECTIONS)


def test_neighbours():
    rows = run_examples("neighbours")
    assert len(rows) == 10
    # The baseline's errors are the largest, so it is nobody's near neighbour.
    assert "baseline" not in {row["neighbour"] for row in rows}


def test_sample_paths():
    assert [row["model"] for row in run_examples("sample_paths")][:4:3] == ["calibrated", "baseline"]


@pytest.mark.parametrize(
    ("column", "config", "targets"),
    [
        ("target", {}, ["hosp", "share"]),
        ("series", {}, ["NULL"]),
        ("series", tasks_json(model_task({}, target_keys={"series": "hosp"})), ["hosp", "share"]),
        ("target", {"hub-config/tasks.json": "{"}, ["hosp", "share"]),
    ],
)
def test_the_demo_ranks_each_target_on_its_own(tmp_path, column, config, targets):
    def doubled(text):
        return (text + text.split("\n", 1)[1].replace("hosp", "share")).replace("target,", f"{column},")

    path = hub(tmp_path, doubled(FORECAST), doubled(ORACLE), **config)
    demo = [*CLI, "-f", ROOT / "sql/examples/leaderboard.sql"]
    lines = subprocess.check_output(demo, env={"HUB": path}, encoding="utf-8").splitlines()
    assert [line.split()[1] for line in lines[3:-1]] == targets


def test_the_weekly_job_follows_revised_truth(tmp_path):
    days = ["2025-01-04", "2025-01-11", "2025-01-18", "2025-01-25", "2025-02-01"]

    def run(observations, **files):
        oracle = "as_of,target_end_date,oracle_value\n"
        oracle += "".join(
            f"{days[len(observations)]},{day},{y}\n" for day, y in zip(days[1:], observations, strict=False)
        )
        path = hub(tmp_path / "hub", None, oracle, **files)
        job = [*CLI, tmp_path / "scores.db", "-csv", "-noheader", "-f", ROOT / "sql/examples/weekly.sql"]
        subprocess.check_call(job, env={"HUB": path})
        with connect(tmp_path / "scores.db") as db:
            return one(db, "SELECT list(round(wis, 9) ORDER BY reference_date) FROM scores")

    def submitted(week, value=15):
        forecast = forecasts("reference_date,target_end_date", f"{days[week]},{days[week + 1]}")
        return {f"model-output/a/{days[week]}-a.csv": forecast.replace(",15", f",{value}")}

    assert run([10, 10], **submitted(0), **submitted(1), **submitted(2)) == [WIS_AT[10], WIS_AT[10], None]
    # The second week is revised. The first is not, so its file is not read again.
    assert run([10, 20, 6], **submitted(0, "lots"), **submitted(3)) == [WIS_AT[10], WIS_AT[20], WIS_AT[6], None]
    assert run([10, 20, 6]) == [WIS_AT[10], WIS_AT[20], WIS_AT[6], None]
    assert run([6, 20], **submitted(0)) == [WIS_AT[6], WIS_AT[20], None, None]
