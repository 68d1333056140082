"""Memory, growth with size, and interrupting."""

import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress

import duckdb
import models
from timing import best_times, query

LONG = """
    CREATE OR REPLACE TABLE long AS
    SELECT 'team-' || i // 23 % 20 AS model, i // 460 AS task, (i % 23 + 1) / 25 + 0.02 AS quantile_level,
        (hash(task) % 100)::DOUBLE AS observed, hash(model, task) % 50 + 90 * quantile_level AS predicted
    FROM range({}) t(i) ORDER BY {}"""

AGGREGATES = ["wis(observed, predicted, quantile_level)", "quantile_metrics(observed, predicted, quantile_level)"]
AGGREGATES += ["cramer_distance(observed, predicted, quantile_level)", "ensemble_metrics(observed, predicted)"]
AGGREGATES += ["energy_score([observed, 0], [predicted, quantile_level])"]
GROWING = {
    **{call.split("(")[0]: f"SELECT {call} FROM long GROUP BY model, task" for call in AGGREGATES},
    **{
        name: f"FROM scorecast.{name}('long')" for name in ["score_quantiles", "coverage", "quantile_pit", "similarity"]
    },
    **{name: f"FROM scorecast.{name}('scores')" for name in ["leaderboard", "pairwise"]},
}

# Each runs in a process of its own, and prints the peak in megabytes after each part.
PEAKS = """
import duckdb, resource, sys
db = duckdb.connect(config={"allow_unsigned_extensions": True, "temp_directory": "build/bench/spill"})
db.execute(f"LOAD '{sys.argv[1]}'; SET enable_progress_bar = false")
for repeats, sql in zip(sys.argv[2::2], sys.argv[3::2]):
    for _ in range(int(repeats)):
        try:
            db.execute(sql).fetchall()
        except duckdb.InvalidInputException:
            pass
    print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""
HUNDRED_MILLION = """
    SET memory_limit = '1GB';
    SELECT sum(s) FROM (
        SELECT quantile_metrics(i // 23 % 100, i % 23, (i % 23 + 1) / 25 + 0.02).wis AS s
        FROM range(100000023) t(i) GROUP BY i // 23)"""
CUT_SHORT = """
    SELECT crps_ensemble(1, i), quantile_metrics(1, i, (i % 100 + 1) / 25) FILTER (i % 100 < 23)
    FROM range(20000) t(i) GROUP BY i // 100 LIMIT 1"""
FAILING = CUT_SHORT.replace("crps_ensemble(1, i)", "crps_ensemble(1, i, 'neither')")


def peaks(*parts: tuple[int, str]) -> list[float]:
    arguments = [str(word) for part in parts for word in part]
    return [
        int(size) / 1024
        for size in subprocess.check_output([sys.executable, "-c", PEAKS, sys.argv[1], *arguments]).split()
    ]


def growth(connection: duckdb.DuckDBPyConnection, order: str) -> dict[str, float]:
    times = []
    for rows in [460 * 400, 460 * 4_000]:
        connection.execute(LONG.format(rows, order))
        connection.execute("CREATE OR REPLACE TABLE scores AS FROM scorecast.score_quantiles('long')")
        jobs = [query(connection, f"SELECT max(hash(t)) FROM ({sql}) t") for sql in GROWING.values()]
        times.append(best_times(*jobs, repeats=2))
    return {name: large / small for name, small, large in zip(GROWING, *times, strict=True)}


def time_to_stop(connection: duckdb.DuckDBPyConnection, sql: str) -> float:
    """How long a query runs on after an interrupt that comes a second into it."""
    start, timer = time.perf_counter(), threading.Timer(1, connection.interrupt)
    timer.start()
    with suppress(duckdb.InterruptException):
        connection.execute(sql).fetchall()
    timer.cancel()
    return time.perf_counter() - start - 1


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from ["| job | measured | target |", "|---|---|---|"]
    [peak] = peaks((1, HUNDRED_MILLION))
    yield f"| peak of `quantile_metrics` over 100M rows, with `memory_limit = '1GB'` | {peak:.0f} MB | 1,500 MB |"
    for name in ["leaderboard", "pairwise"]:
        [peak] = peaks((1, f"{models.SCORES}; FROM scorecast.{name}('scores')"))
        yield f"| peak of `{name}`, 100 models by 20,000 tasks | {peak:.0f} MB | 1,000 MB |"
    for name, sql in [("`GROUP BY ... LIMIT 1`", CUT_SHORT), ("a failing query", FAILING)]:
        before, after = peaks((200, sql), (1_000, sql))
        yield f"| growth over 1,000 repeats of {name} | {after - before:.0f} MB | none |"
    for name, order in [("clustered", "i"), ("shuffled", "hash(i)")]:
        ratios = growth(connection, order)
        worst = max(ratios, key=ratios.__getitem__)
        shown = f"{min(ratios.values()):.1f} to {ratios[worst]:.1f} times (`{worst}`)"
        yield f"| ten times the forecasts, {name}, over {len(ratios)} aggregates and macros | {shown} | 12 times |"
    connection.execute(f"DROP TABLE scores; {models.SCORES}")
    slow = {
        "`pairwise`": "FROM scorecast.pairwise('scores')",
        "`crps_gtct`": "SELECT sum(crps_gtct(i, 3)) FROM range(1e9::BIGINT) t(i)",
    }
    for name, sql in slow.items():
        yield f"| time to stop {name} | {time_to_stop(connection, sql):.1f} s | 2 s |"
