"""What a long query needs: a progress bar that moves, work in small batches, and no memory left behind."""

import subprocess
import sys

import pytest
from aggregates import CALLS
from hubs import FORECAST, hub
from support import EXTENSION, ROOT, assert_same_table, connect, one


@pytest.mark.parametrize("macro", ["read_hub", "hub_quantiles", "score_hub"])
def test_the_progress_bar_moves(tmp_path, macro):
    # DuckDB updates it after every few dozen batches, and each file is one.
    files = {f"model-output/m{model}/x.csv": FORECAST for model in range(600)}
    path, seen = hub(tmp_path, **files, **{"model-output/p/x.parquet": FORECAST}), []
    with connect(threads=1) as db:
        db.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0")
        db.create_function("look", lambda _: seen.append(db.query_progress()), [str], int, null_handling="special")
        db.execute(f"SELECT count(look(model)) FROM scorecast.{macro}(?)", [path]).fetchall()
    assert max(seen) > 20


# Each of these is large enough that its slow rows are spread over several steps.
SCORES = """
    CREATE TABLE s AS SELECT 'm' || m AS model, task, 1 + hash(m, task) % 100 AS wis
    FROM range({}) a(m), range({}) b(task) WHERE hash(task, m) % 9 > 0;
    CREATE TABLE ratios AS
    SELECT a.model, b.model AS compare_against, count(*) AS n, sum(a.wis) / sum(b.wis) AS mean_scores_ratio
    FROM s a JOIN s b USING (task) GROUP BY ALL"""


def test_pairwise_over_many_tasks(db):
    db.execute(SCORES.format(3, 20_000))
    assert_same_table(db, "FROM scorecast.pairwise('s')", "FROM ratios", ["model", "compare_against"])


def test_a_leaderboard_of_many_models(db):
    db.execute(SCORES.format(430, 6))
    skills = "SELECT model, geomean(mean_scores_ratio) AS relative_skill FROM ratios GROUP BY model"
    assert_same_table(db, "FROM scorecast.leaderboard('s')", skills, ["model"])


def test_the_similarity_of_many_models(db):
    db.execute("""
        CREATE TABLE q AS SELECT 'm' || m AS model, task, k / 20 AS quantile_level, hash(m, task) % 9 + k AS predicted
        FROM range(40) a(m), range(3) b(task), range(1, 20) c(k)""")
    by_join = """
        SELECT model_a, model_b, count(*) AS n, avg(distance) AS cramer_distance FROM (
            SELECT a.model AS model_a, b.model AS model_b, task,
                cramer_distance(a.predicted, b.predicted, quantile_level) AS distance
            FROM q a JOIN q b USING (task, quantile_level) WHERE a.model < b.model GROUP BY ALL)
        GROUP BY ALL"""
    assert_same_table(db, "FROM scorecast.similarity('q')", by_join, ["model_a", "model_b"])


@pytest.mark.skipif(sys.platform != "linux", reason="skipped, as it reads Linux's count of memory")
@pytest.mark.parametrize("ending", ["limit", "error"])
def test_a_query_that_is_cut_short_leaves_no_memory_behind(ending):
    # One aggregate that kept 100 members on the heap would lose several times this bound.
    command = [sys.executable, ROOT / "benches/memory.py", EXTENSION, ending, "5"]
    assert float(subprocess.check_output(command)) < 2


def test_the_benchmarks_call_every_aggregate(db):
    public = "SELECT list(name) FROM scorecast.functions() WHERE kind = 'aggregate' AND name NOT LIKE 'plot%'"
    assert set(CALLS) == set(one(db, public))
