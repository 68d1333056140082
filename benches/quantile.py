"""The quantile aggregates against a plain SQL average of the pinball loss."""

from collections.abc import Iterator

import duckdb
from timing import HEADER, Comparison, best_times, check_agreement, query

ROWS = 10_000_000
LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
SCORES = {
    "SQL": "avg(2 * ((observed <= predicted)::INTEGER - level) * (predicted - observed))",
    "wis": "wis(observed, predicted, level)",
    "quantile_metrics": "quantile_metrics(observed, predicted, level).wis",
}
TARGETS = {"wis": 1.2, "quantile_metrics": 2}


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from HEADER
    connection.execute(f"""
        CREATE TABLE clustered AS
        SELECT i // 23 AS forecast, {LEVELS}[i % 23 + 1]::DOUBLE AS level,
            (hash(forecast) % 1000)::DOUBLE AS observed,
            hash(forecast, 1) % 500 + (100 + hash(forecast, 2) % 400) * level AS predicted
        FROM range({-(-ROWS // 23) * 23}) t(i);
        CREATE TABLE shuffled AS FROM clustered ORDER BY hash(forecast, level)""")
    for table in ["clustered", "shuffled"]:
        for threads in [1, 2]:
            connection.execute(f"SET threads = {threads}")
            jobs = {
                name: query(connection, f"SELECT sum(s) FROM (SELECT {score} AS s FROM {table} GROUP BY forecast)")
                for name, score in SCORES.items()
            }
            seconds = dict(zip(jobs, best_times(*jobs.values()), strict=True))
            for name, target in TARGETS.items():
                check_agreement(name, jobs[name](), jobs["SQL"]())
                job = f"`{name}`, 10M {table} rows, {threads} thread{'s' * (threads > 1)}"
                yield Comparison(job, "SQL `avg`", seconds[name], seconds["SQL"], target).row()

    connection.execute("""SET threads = 1;
        CREATE TABLE of_models AS
        SELECT forecast % 50 AS model, forecast // 50 AS task, level AS quantile_level, observed, predicted
        FROM clustered""")
    scores = "SELECT sum(wis) FROM scorecast.score_quantiles('of_models', model := {})"
    common, own = best_times(*(query(connection, scores.format(model)) for model in ["'model'", "NULL"]), repeats=15)
    yield Comparison(
        "`score_quantiles` on common levels, 10M rows, 1 thread", "on each one's own", common, own, 1.05
    ).row()
