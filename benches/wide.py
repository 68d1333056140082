"""From a wide table of quantiles to a leaderboard, against utilsforecast's `evaluate`."""

from collections.abc import Iterator
from functools import partial

import duckdb
import polars
from timing import HEADER, Comparison, best_times, check_agreement, query
from utilsforecast.evaluation import evaluate
from utilsforecast.losses import coverage, mae, mqloss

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

BY_MACROS = f"""
    WITH quantiles AS (FROM scorecast.long_quantiles('wide')),
    scores AS (FROM scorecast.score_quantiles('quantiles', observed := 'y', intervals := {RANGES}))
    FROM scorecast.leaderboard('scores')"""
# The peer's loss leaves out the median, and is half of ours.
PEER_LOSS = "(9 * wis - ae_median) / 16"


def in_place(model: str) -> str:
    """The same three measures as the peer's, with no reshaping."""
    columns = ", ".join(f'"{name}"' for name in names(model))
    coverages = (f'avg((y BETWEEN "{model}-lo-{width}" AND "{model}-hi-{width}")::INTEGER)' for width in RANGES)
    means = f"avg(list_wis(y, [{columns}], {LEVELS})) AS wis, avg(abs(y - {model})) AS ae_median"
    return f"SELECT '{model}' AS model, {means}, {', '.join(coverages)} FROM wide"


IN_PLACE = f"{' UNION ALL '.join(map(in_place, MODELS))} ORDER BY wis"


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from HEADER
    connection.execute(WIDE)

    def fetch(sql: str) -> object:
        return connection.execute(sql).fetchall()

    frame = connection.sql("FROM wide").df()
    peers = {
        "pandas": (frame, 1),
        "Polars": (polars.DataFrame(connection.sql("FROM wide").fetchnumpy()), polars.thread_pool_size()),
    }
    for library, (table, threads) in peers.items():
        connection.execute(f"SET threads = {threads}")
        peer = partial(evaluate, table, [mqloss, mae, coverage], models=MODELS, level=RANGES, agg_fn="mean")
        means = polars.DataFrame({name: list(peer()[name]) for name in ["metric", *MODELS]})
        [expected] = means.filter(metric="mqloss").select(MODELS).sum_horizontal()
        for way, sql in [("the macros", BY_MACROS), ("`list_wis`", IN_PLACE)]:
            ours = query(connection, f"SELECT sum({PEER_LOSS}) FROM (SELECT * FROM ({sql}))")
            check_agreement(way, ours(), expected)
            our_time, peer_time = best_times(partial(fetch, sql), peer, repeats=3)
            job = f"1M forecasts of 9 levels by {way}, {threads} thread{'s' * (threads > 1)}"
            yield Comparison(job, f"`evaluate` on {library}", our_time, peer_time, 1 / 3).row()
