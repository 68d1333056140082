"""The Python and the dbt model in the guides, and `score_series` against utilsforecast."""

import re
import sys
import types

import numpy as np
import pandas as pd
import pytest
import xarray
from support import assert_same_table, blocks, one


@pytest.fixture
def run(db, monkeypatch):
    """Runs a guide's Python, with a `scorecast` that connects to the extension under test."""
    monkeypatch.setitem(sys.modules, "scorecast", types.SimpleNamespace(connect=lambda: db))

    def run(code, **names):
        exec(code, names)
        return names

    return run


def test_the_frames_of_statsforecast_and_autogluon(db, run):
    history = pd.DataFrame({"unique_id": "tea", "ds": pd.date_range("2020", periods=30, freq="MS"), "y": range(30)})
    cv = history[24:].assign(cutoff=history.ds[23], ETS=lambda rows: rows.y + 6.0)
    first, second = blocks("demand", "python")
    found = run(first, cv=cv, history=history)
    assert set(found["scores"].mase) == {0.5} and "mean MASE is 0.500" in found["page"]

    data = history.set_axis(["item_id", "timestamp", "target"], axis=1).set_index(["item_id", "timestamp"])
    predictions = pd.DataFrame({"mean": data.target + 3.0, "0.1": data.target - 12.0, "0.9": data.target + 12.0})[24:]
    scores = run(second, db=db, data=data, predictions=predictions)["scores"]
    assert [scores.mase.mean(), scores.scaled_pinball.mean()] == pytest.approx([0.25, 0.1])


def test_a_grid_from_xarray(db, run):
    places = {"latitude": [60.0, 0.0], "longitude": [0.0]}
    coords = {"init": pd.date_range("2024", periods=2), "lead": pd.to_timedelta([1, 10], "D"), **places}
    analysis = xarray.DataArray(np.arange(8.0).reshape(2, 2, 2, 1), coords=coords)
    # Both members are too high by a third of the latitude, and the dimensions are in another order.
    ensemble = (analysis + analysis.latitude / 3).expand_dims(number=2).transpose()
    run(blocks("weather", "python")[0], analysis=analysis, ensembles={"ours": ensemble})
    means = """WITH s AS (FROM scorecast.score_ensembles('grid'))
        SELECT list(crps) FROM scorecast.leaderboard('s', 'crps', by := 'lead', weight := 'area')"""
    assert one(db, means) == pytest.approx([20 * 0.5 / 1.5] * 2)


def test_the_dbt_model_takes_the_names_that_ref_gives(db):
    db.execute("CREATE TABLE history AS SELECT 'tea' AS unique_id, ds, ds AS y FROM range(30) t(ds)")
    db.execute("CREATE TABLE cv AS SELECT 'tea' AS unique_id, 31 AS ds, 31 AS y, 25::DOUBLE AS ETS")
    query = re.sub(r"{{ ref\((.*?)\) }}", r'"memory"."main".\1', blocks("demand", "jinja")[0].split("\n", 1)[1])
    assert one(db, f"SELECT mase FROM ({query})") == 6 / 12


def test_m3_agrees_with_utilsforecast_for_each_series_and_cutoff(db, real_data):
    ours = """SELECT unique_id, cutoff, model, avg(mase) AS mase, sqrt(avg(msse)) AS rmsse,
            avg(scaled_pinball) AS scaled_mqloss, avg(interval_coverage_80::INTEGER) AS coverage_level80
        FROM scorecast.score_series('data/demand/m3_cv.parquet', 'data/demand/m3_history.parquet', 12) GROUP BY ALL"""
    long = "UNPIVOT 'expected/m3_utilsforecast.parquet' ON ETS, Theta, SeasonalNaive, RWD INTO NAME model VALUE score"
    theirs = f"PIVOT ({long}) ON metric IN (mase, rmsse, scaled_mqloss, coverage_level80) USING first(score)"
    assert_same_table(db, ours, theirs, ["unique_id", "cutoff", "model"])
