"""`joint_across`, with which a sample id is one draw of a whole path."""

import math

import duckdb
import pytest
from hubs import HEADER, TASK_IDS, hub, model_task, scores, tasks_json
from support import records

DATES = {1: "2025-01-11", 2: "2025-01-18"}
ORACLE = "target_end_date,oracle_value\n2025-01-11,0\n2025-01-18,0\n"
PATHS = [("x", 1, 3), ("x", 2, 4), ("y", 1, 0), ("y", 2, 0)]
# The paths (3, 4) and (0, 0), observed at (0, 0). Energy: (5 + 0) / 2 - (5 + 5) / 8. Variogram: 2 (0 - 1 / 2)^2.
EXPECTED = {"horizon": [1, 2], "energy_score": 1.25, "variogram_score": 0.5, "problem": None}
JOINT = ", output_type := 'sample', joint_across := ['horizon']"


def samples(points):
    return HEADER + "".join(f"\n2025-01-04,hosp,{step},{DATES[step]},01,sample,{name},{x}" for name, step, x in points)


def test_a_hub_s_paths(db, tmp_path):
    [row] = records(db, f"FROM scorecast.score_hub(? {JOINT})", hub(tmp_path, samples(PATHS[::-1]), ORACLE))
    assert list(row)[:4] == ["model", "reference_date", "target", "location"]
    assert dict(list(row.items())[4:]) == EXPECTED


def test_a_table_s_paths(db):
    db.execute(
        f"""CREATE TABLE t AS SELECT 'm' AS model, *, 0 AS observed
        FROM (VALUES {str(PATHS)[1:-1]}) v(sample_id, horizon, predicted)"""
    )
    assert records(db, "FROM scorecast.score_ensembles('t', joint_across := 'horizon')") == [{"model": "m", **EXPECTED}]
    [roots] = records(db, "FROM scorecast.score_ensembles('t', joint_across := 'horizon', transform := 'sqrt')")
    assert roots["energy_score"] == pytest.approx(math.sqrt(7) / 4)


def test_paths_of_different_lengths_are_never_compared(db, tmp_path):
    path = hub(tmp_path, samples(PATHS), ORACLE, **{"model-output/b/x.csv": samples(PATHS[::2])})
    assert scores(db, path, "model, horizon", JOINT) == [("a", [1, 2]), ("b", [1])]
    board = f"""WITH s AS (FROM scorecast.score_hub(? {JOINT}))
        SELECT relative_skill FROM scorecast.leaderboard('s', metric := 'energy_score', by := 'horizon')"""
    assert db.execute(board, [path]).fetchall() == [(1,), (1,)]


def drawn_with(fixed):
    output = {"sample": {"output_type_id_params": {"compound_taskid_set": fixed} if fixed else {}}}
    return tasks_json(model_task(TASK_IDS, output))


@pytest.mark.parametrize("configured", [["reference_date", "target", "location"], ["location", "horizon"], None])
def test_samples_may_be_joint_over_more_than_is_configured(db, tmp_path, configured):
    path = hub(tmp_path, samples(PATHS), ORACLE, **drawn_with(configured))
    assert scores(db, path, "energy_score", JOINT) == [(1.25,)]


@pytest.mark.parametrize(
    ("points", "oracle", "config", "problem"),
    [
        (PATHS, ORACLE.replace("-18", "-25"), {}, "no observation at 1 of the path's 2 points"),
        (PATHS[:3], ORACLE, {}, "different sample ids"),
        (PATHS + PATHS, ORACLE, {}, "a sample id is repeated"),
        ([*PATHS[:3], ("y", 2, "NA")], ORACLE, {}, "lacks its value"),
    ],
)
def test_a_path_that_is_not_whole_has_no_score(db, tmp_path, points, oracle, config, problem):
    [(score, said)] = scores(db, hub(tmp_path, samples(points), oracle, **config), "energy_score, problem", JOINT)
    assert score is None and problem in said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (", joint_across := 'horizon'", "joint_across .*'sample'"),
        (JOINT.replace("horizon", "lead"), "joint_across .*'lead'"),
    ],
)
def test_errors(db, tmp_path, options, message):
    with pytest.raises(duckdb.Error, match=f"score_hub: .*{message}"):
        scores(db, hub(tmp_path, samples(PATHS), ORACLE), "*", options)
