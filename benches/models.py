"""Comparing many models, against the same in plain SQL."""

from collections.abc import Iterator

import duckdb
from quantile import LEVELS
from timing import HEADER, Comparison, best_times, check_agreement, query

SCORES = """
    CREATE TABLE scores AS
    SELECT 'team-' || m AS model, task, (1 + m / 50) * (1 + hash(m, task) % 100000 / 1000) AS wis
    FROM range(100) a(m), range(20000) b(task)"""

SKILL_BY_JOIN = """
    SELECT sum(skill) FROM (
        SELECT geomean(ratio) AS skill FROM (
            SELECT a.model, sum(a.wis) / sum(b.wis) AS ratio
            FROM scores a JOIN scores b USING (task) GROUP BY a.model, b.model
        ) GROUP BY model)"""

QUANTILES = f"""
    CREATE TABLE quantiles AS
    SELECT 'team-' || m AS model, task, unnest({LEVELS}::DOUBLE[]) AS quantile_level,
        hash(m, task) % 100000 / 1000 + (50 + hash(task, m) % 100) * quantile_level AS predicted
    FROM range(50) a(m), range(1000) b(task);
    CREATE TABLE part AS FROM quantiles WHERE task < 10"""

TRAPEZOID = """
    WITH pooled AS (
        SELECT a.model AS a, b.model AS b, task, unnest([a.predicted, b.predicted]) AS z,
            unnest([quantile_level, 0]) AS f, unnest([0, quantile_level]) AS g
        FROM part a JOIN part b USING (task, quantile_level) WHERE a.model < b.model),
    steps AS (SELECT *, (max(f) OVER w - max(g) OVER w) ** 2 AS e
        FROM pooled WINDOW w AS (PARTITION BY a, b, task ORDER BY z)),
    areas AS (SELECT (lead(z) OVER w - z) * (e + lead(e) OVER w) / 2 AS area
        FROM steps WINDOW w AS (PARTITION BY a, b, task ORDER BY z))
    SELECT sum(area) FROM areas"""


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from HEADER
    connection.execute(f"{SCORES}; {QUANTILES}; SET threads = 2")
    ours = query(connection, "SELECT sum(relative_skill) FROM scorecast.leaderboard('scores')")
    peer = query(connection, SKILL_BY_JOIN)
    check_agreement("leaderboard", ours(), peer())
    [our_time], [peer_time] = best_times(ours), best_times(peer, repeats=1)
    yield Comparison("`leaderboard`, 100 models by 20,000 tasks", "a join in SQL", our_time, peer_time, 1 / 5).row()

    connection.execute("""
        CREATE TABLE rounds AS SELECT *, task // 200 AS round FROM scores;
        CREATE TABLE gaps AS FROM rounds WHERE hash(model, task) % 10 > 0""")
    for job, table, column in [
        ("independent tasks", "rounds", "NULL"),
        ("100 times", "rounds", "'round'"),
        ("20,000 times", "rounds", "'task'"),
        ("100 times, a tenth of the scores missing", "gaps", "'round'"),
        ("20,000 times, a tenth of the scores missing", "gaps", "'task'"),
    ]:
        board = query(connection, f"SELECT sum(relative_skill) FROM scorecast.leaderboard('{table}')")
        ranking = query(connection, f"SELECT sum(beats + win_rate) FROM scorecast.ranking('{table}', {column})")
        times = best_times(ranking, board, repeats=3)
        yield Comparison(
            f"`ranking` of the same, {job}", "`leaderboard`", times[0], times[1], 6 if column == "'task'" else 3
        ).row()
    series = "SELECT diebold_mariano(hash(t) % 100, hash(t, 1) % 100, t).pval FROM range({}) r(t)"
    long, short = best_times(*(query(connection, series.format(times)) for times in [1_000_000, 100_000]))
    yield Comparison("`diebold_mariano`, 1M times", "ours with 100,000", long, short, 30).row()

    total, peer = (
        "SELECT sum(n * cramer_distance) FROM scorecast.similarity('{}', method := '{}')",
        query(connection, TRAPEZOID),
    )
    check_agreement("similarity", query(connection, total.format("part", "trapezoid"))(), peer())
    our_time, peer_time = best_times(query(connection, total.format("quantiles", "trapezoid")), peer)
    job = "`similarity` by `'trapezoid'`, 50 models by 1,000 tasks"
    yield Comparison(job, "SQL windows on 1%, times 100", our_time, 100 * peer_time, 1 / 20).row()
    [smooth_time] = best_times(query(connection, total.format("quantiles", "smooth")), repeats=3)
    yield Comparison("the same by the default, `'smooth'`", "`'trapezoid'`", smooth_time, our_time, 4).row()
