"""The scripts in sql/examples reach the conclusions that they state."""

from support import run_examples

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
