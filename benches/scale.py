"""Growth with size, the progress bar and interrupting."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import duckdb
import hub
import models
from aggregates import CALLS
from peaks import LARGE_HUB
from timing import best_times, judged, query

LONG = """
    CREATE OR REPLACE TABLE long AS
    SELECT 'team-' || i // 23 % 20 AS model, i // 460 AS task, (i % 23 + 1) / 25 + 0.02 AS quantile_level,
        (hash(task) % 100)::DOUBLE AS observed, hash(model, task) % 50 + 90 * quantile_level AS predicted
    FROM range({}) t(i) ORDER BY {};
    CREATE OR REPLACE TABLE scores AS FROM scorecast.score_quantiles('long')"""
# The aggregates over many forecasts are grouped by model.
AGGREGATES = {
    name: f"SELECT {call} FROM long GROUP BY model{'' if 'histogram' in name or 'calibration' in name else ', task'}"
    for name, call in CALLS.items()
}
MACROS = {
    **{name: f"{name}('long')" for name in ["score_quantiles", "coverage", "quantile_pit", "similarity"]},
    "score_ensembles": "score_ensembles('long', member := 'quantile_level')",
    **{name: f"{name}('scores')" for name in ["leaderboard", "pairwise"]},
}
OWN = "SELECT avg(predicted) FROM long GROUP BY model, task"
HUB_MACROS = ["read_hub", "hub_quantiles", "score_hub", "hub_report"]

SLOW = {
    "`score_hub`, 20M rows": f"FROM scorecast.score_hub('{LARGE_HUB}')",
    "`hub_report`, 20M rows": f"FROM scorecast.hub_report('{LARGE_HUB}')",
    "`pairwise`, 100 models by 20,000 tasks": "FROM scorecast.pairwise('scores')",
    "`ranking`, the same, with 20,000 times": "FROM scorecast.ranking('scores', 'task')",
    "`similarity`, 'smooth', 50 models by 1,000 tasks": "FROM scorecast.similarity('quantiles', method := 'smooth')",
    "`crps_gtct`": "SELECT sum(crps_gtct(i, 3)) FROM range(1e9::BIGINT) t(i)",
    "`coppit_copula`, Gaussian in 3 dimensions": """
        SELECT sum(coppit_copula([0.3, 0.6, i / 1e9], 'gaussian', [0.5, 0.1, 0.2])) FROM range(1e9::BIGINT) t(i)""",
    "the same with new correlations in each row": """
        SELECT sum(coppit_copula([0.3, 0.6, 0.5], 'gaussian', [0.5, 0.1, random() / 2])) FROM range(1e9::BIGINT)""",
}


def row(job: str, measured: float, most: float, unit: str, digits: int = 0, note: str = "") -> str:
    return f"| {job} | {measured:,.{digits}f} {unit}{note} | {judged(f'{most:,g} {unit}', measured <= most)} |"


def times(connection: duckdb.DuckDBPyConnection, queries: dict[str, str]) -> dict[str, float]:
    jobs = [query(connection, f"SELECT max(hash(t)) FROM ({sql}) t") for sql in queries.values()]
    return dict(zip(queries, best_times(*jobs, repeats=2), strict=True))


def growth_row(job: str, names: list[str], small: dict[str, float], large: dict[str, float]) -> str:
    ratios = {name: large[name] / small[name] for name in small}
    worst = max(names, key=ratios.__getitem__)
    own = f"; {ratios['own']:.1f} for SQL `avg`" if "own" in ratios else ""
    over = sum(ratios[name] > 12 for name in names)
    return row(f"{job}, worst of {len(names)}", ratios[worst], 12, "times", 1, f" (`{worst}`; {over} above 12{own})")


def growth(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    queries = AGGREGATES | {name: f"FROM scorecast.{call}" for name, call in MACROS.items()} | {"own": OWN}
    sizes = [4_000, 40_000, 400_000]
    for name, order in {"clustered": "i", "shuffled": "hash(i)"}.items():
        seconds = []
        for forecasts in sizes:
            connection.execute(LONG.format(23 * forecasts, order))
            seconds.append(times(connection, queries))
        for size, small, large in zip(sizes, seconds, seconds[1:], strict=False):
            for kind, names in {"aggregates": AGGREGATES, "macros": MACROS}.items():
                yield growth_row(f"ten times {size:,} forecasts, {name}: {kind}", list(names), small, large)
        seconds = []
        for locations in [7, 70]:
            hub.write_hub(connection, hub.FOLDER, locations, "ORDER BY random()" * (name == "shuffled"))
            seconds.append(
                times(connection, {macro: f"FROM scorecast.{macro}('{hub.FOLDER}')" for macro in HUB_MACROS})
            )
        yield growth_row(f"ten times 8,400 forecasts, {name}: hub macros", HUB_MACROS, *seconds)


def progress(connection: duckdb.DuckDBPyConnection) -> str:
    connection.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
    seen = set()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(query(connection, f"SELECT sum(wis) FROM scorecast.score_hub('{LARGE_HUB}')"))
        while not running.done():
            seen.add(max(0, int(connection.query_progress())))
            time.sleep(0.1)
        running.result()
    connection.execute("SET enable_progress_bar = false")
    target = judged("moves", len(seen) > 5)
    return f"| progress bar in `score_hub`, 20M rows | {len(seen)} different percentages | {target} |"


def time_to_stop(connection: duckdb.DuckDBPyConnection, sql: str, after: float) -> float:
    """How long a query runs on after an interrupt that comes so many seconds into it."""
    start, timer = time.perf_counter(), threading.Timer(after, connection.interrupt)
    timer.start()
    with suppress(duckdb.InterruptException):
        connection.execute(sql).fetchall()
    timer.cancel()
    return time.perf_counter() - start - after


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from ["| job | measured | target |", "|---|---|---|"]
    if not LARGE_HUB.exists():
        hub.write_hub(connection, LARGE_HUB, locations=730)
    yield from growth(connection)
    yield progress(connection)
    connection.execute(f"DROP TABLE scores; {models.SCORES}; {models.QUANTILES}")
    for name, sql in SLOW.items():
        yield row(f"time to stop {name}", max(time_to_stop(connection, sql, after) for after in [1, 2]), 2, "s", 1)
