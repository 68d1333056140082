"""Wide tables, against utilsforecast's `evaluate` and nci/scores."""

from collections.abc import Iterator
from functools import partial

import duckdb
import numpy as np
import polars
import scores
import xarray
from timing import HEADER, Comparison, best_times, check_agreement, query
from utilsforecast.evaluation import evaluate
from utilsforecast.losses import coverage, mae, mase, mqloss, rmsse, scaled_mqloss

MODELS = ["A", "B", "C", "D"]
RANGES = [20, 40, 60, 80]
LEVELS = [step / 10 for step in range(1, 10)]
STEPS_AHEAD = 10


def names(model: str) -> list[str]:
    """A model's columns, in order of level."""
    return [*(f"{model}-lo-{width}" for width in reversed(RANGES)), model, *(f"{model}-hi-{width}" for width in RANGES)]


QUANTILES = ", ".join(
    f"icdf_normal({level}, size + hash(i, '{model}') % 1000 / 100, {3 + place}) AS \"{name}\""
    for place, model in enumerate(MODELS)
    for level, name in zip(LEVELS, names(model), strict=True)
)
WIDE = f"""
    CREATE TABLE wide AS
    SELECT 'series-' || i // {STEPS_AHEAD} AS unique_id, i % {STEPS_AHEAD} AS ds,
        size + hash(i) % 1000 / 100 AS y, {QUANTILES}
    FROM (SELECT i, hash(i // {STEPS_AHEAD}) % 1000 AS size FROM range({1_000_000 // len(MODELS)}) t(i))"""

SCORES = f"WITH scores AS (FROM scorecast.score_series('wide', intervals := {RANGES}))"
WAYS = {
    "each model's means": f"""{SCORES} SELECT avg(quantile_score) AS quantile_score, avg(ae_point),
        avg(COLUMNS('^interval_coverage')::INTEGER) FROM scores GROUP BY model""",
    "`leaderboard`": f"{SCORES} FROM scorecast.leaderboard('scores', metric := 'quantile_score')",
}

# 12,000 monthly series of ten years, and four overlapping windows of six months at their ends.
SERIES = f"""
    CREATE TABLE history AS
    SELECT 'series-' || s AS unique_id, TIMESTAMP '2015-01-01' + INTERVAL (t) MONTH AS ds,
        hash(s) % 1000 + hash(s, t) % 1000 / 100 AS y
    FROM (SELECT i // 120 AS s, i % 120 AS t FROM range(12000 * 120) r(i));
    CREATE TABLE cv AS
    SELECT unique_id, ds, cutoff, y, {QUANTILES}
    FROM (
        SELECT *, hash(unique_id, ds, cutoff) AS i, y - 5 AS size
        FROM history, range(TIMESTAMP '2023-09-01', TIMESTAMP '2024-07-01', INTERVAL 3 MONTH) c(cutoff)
        WHERE ds > cutoff AND ds <= cutoff + INTERVAL 6 MONTH
    )
    ORDER BY unique_id, cutoff, ds"""
BY_SERIES = f"""
    SELECT sum(mase) + sum(rmsse) + sum(pinball) + sum(covered)
    FROM (
        SELECT avg(mase) AS mase, sqrt(avg(msse)) AS rmsse, avg(scaled_pinball) AS pinball,
            avg(interval_coverage_80::INTEGER) AS covered
        FROM scorecast.score_series('cv', history := 'history', season := 12, intervals := {RANGES})
        GROUP BY model, unique_id, cutoff
    )"""


def in_polars(connection: duckdb.DuckDBPyConnection, table: str) -> polars.DataFrame:
    return polars.DataFrame(connection.sql(f"FROM {table}").fetchnumpy())


def threads_in_words(connection: duckdb.DuckDBPyConnection, threads: int) -> str:
    connection.execute(f"SET threads = {threads}")
    return f"{threads} thread{'s' * (threads > 1)}"


def leaderboards(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    connection.execute(WIDE)
    peers = {
        "pandas": (connection.sql("FROM wide").df(), 1),
        "Polars": (in_polars(connection, "wide"), polars.thread_pool_size()),
    }
    for library, (table, threads) in peers.items():
        on_threads = threads_in_words(connection, threads)
        peer = partial(evaluate, table, [mqloss, mae, coverage], models=MODELS, level=RANGES, agg_fn="mean")
        means = polars.DataFrame({name: list(peer()[name]) for name in ["metric", *MODELS]})
        [expected] = means.filter(metric="mqloss").select(MODELS).sum_horizontal()
        for way, sql in WAYS.items():
            # The peer's loss is half of ours.
            check_agreement(way, query(connection, f"SELECT sum(quantile_score) / 2 FROM ({sql})")(), expected)
            our_time, peer_time = best_times(partial(fetch, connection, sql), peer, repeats=3)
            job = f"1M forecasts of 9 columns to {way}, {on_threads}"
            yield Comparison(job, f"`evaluate` on {library}", our_time, peer_time, 1 / 3).row()


def fetch(connection: duckdb.DuckDBPyConnection, sql: str) -> object:
    return connection.execute(sql).fetchall()


def cross_validation(connection: duckdb.DuckDBPyConnection) -> str:
    connection.execute(SERIES)
    on_threads = threads_in_words(connection, polars.thread_pool_size())
    scaled = [partial(loss, seasonality=12) for loss in [mase, rmsse, scaled_mqloss]]
    frame, history = in_polars(connection, "cv"), in_polars(connection, "history")
    peer = partial(evaluate, frame, [*scaled, coverage], models=MODELS, train_df=history, level=RANGES)
    compared = polars.col("metric").is_in(["mase", "rmsse", "scaled_mqloss", "coverage_level80"])
    ours = query(connection, BY_SERIES)
    check_agreement("score_series", ours(), peer().filter(compared).select(MODELS).to_numpy().sum())
    job = f"12,000 series with their history, by series and cutoff, {on_threads}"
    our_time, peer_time = best_times(ours, peer, repeats=3)
    return Comparison(job, "`evaluate` on Polars", our_time, peer_time, 1 / 5).row()


def arrays(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    connection.execute("""
        SET threads = 1;
        CREATE TABLE arrays AS
        SELECT i, hash(i) % 10007 / 1e4 AS observed,
            [hash(i, m) % 10007 / 1e4 FOR m IN range(50)]::DOUBLE[50] AS predicted
        FROM range(200000) t(i)""")
    given = connection.sql("FROM arrays").fetchnumpy()
    members = xarray.DataArray(np.stack(list(given["predicted"])), dims=["i", "member"])
    peer = partial(
        scores.probability.crps_for_ensemble, members, xarray.DataArray(given["observed"], dims=["i"]), "member"
    )
    ours = query(connection, "SELECT avg(crps) FROM scorecast.score_ensembles('arrays')")
    check_agreement("score_ensembles", ours(), float(peer()))
    every_metric = query(connection, "SELECT avg(crps + log_score) FROM scorecast.score_ensembles('arrays')")
    our_time, time_of_all, peer_time = best_times(ours, every_metric, peer, repeats=3)
    job = "the CRPS of `score_ensembles` on 200,000 arrays of 50 members, 1 thread"
    yield Comparison(job, "nci/scores", our_time, peer_time, 1 / 2).row()
    yield Comparison("the same with all ten metrics", "nci/scores, the CRPS alone", time_of_all, peer_time, 2).row()


def many_columns(connection: duckdb.DuckDBPyConnection) -> str:
    for count in [1_000, 10_000]:
        members = ", ".join(f"m{member} DOUBLE DEFAULT {member}" for member in range(count))
        connection.execute(f"CREATE TABLE m{count} (id BIGINT, {members}); INSERT INTO m{count} (id) FROM range(100)")
    sql = "SELECT sum(predicted) FROM scorecast.long_ensembles('m{}', 'm[0-9]+')"
    small, large = best_times(*(query(connection, sql.format(count)) for count in [1_000, 10_000]), repeats=2)
    return Comparison("`long_ensembles` with 10,000 columns", "the same with 1,000", large, small, 12).row()


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    connection.execute("SET memory_limit = '1GB'")
    yield from HEADER
    yield cross_validation(connection)
    yield from leaderboards(connection)
    yield from arrays(connection)
    yield many_columns(connection)
