"""The diagnostics and the weighted and kernel scores, against scikit-learn, model-diagnostics and scoringrules."""

from collections.abc import Iterator
from functools import partial

import duckdb
import numpy as np
import scalars
import scoringrules
from ensembles import BACKENDS
from model_diagnostics.scoring import PinballLoss, decompose
from peaks import megabytes
from scalars import Array, Job
from sklearn.isotonic import IsotonicRegression
from sklearn.metrics import roc_auc_score
from timing import HEADER, Comparison, best_times, check_agreement, judged, query

EVENTS = 10_000_000
SIDE = 2.0

# Rows that take no memory themselves, so that all of it is the aggregate's. Every probability is different.
ROWS = "FROM (SELECT hash(i) / 2 ** 64 AS p, (hash(i + 0.5) / 2 ** 64 < p)::DOUBLE AS y FROM range({}) t(i))"
MOST_BYTES = {
    "reliability(y, p).score": 32,
    "roc(y, round(p, 4)).auc": 32,
    "roc(y, p).auc": 32,
    "quantile_decomposition(y + p, p, 0.9)": 32,
    "crps_decomposition(y, [p, 1 - p])": 32,
    "spread_error(y, [p, 1 - p])": 1,
    "murphy(y, p, 100)": 1,
}


def of_events(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    draw = np.random.default_rng(4)
    p = draw.uniform(size=EVENTS)
    y = (draw.uniform(size=EVENTS) < p**2).astype(float)
    scalars.load(connection, [y, p], 1)

    def recalibrated() -> float:
        return float(np.mean((IsotonicRegression().fit_transform(p, y) - y) ** 2))

    def area() -> float:
        return float(roc_auc_score(y, p))

    for name, value, peer_name, peer in [
        ("reliability", "r.score - r.miscalibration", "`IsotonicRegression`", recalibrated),
        ("roc", "r.auc", "`roc_auc_score`", area),
    ]:
        ours = query(connection, f"SELECT {value} FROM (SELECT {name}(c0, c1) AS r FROM t)")
        check_agreement(name, ours(), peer())
        our_time, peer_time = best_times(ours, peer, repeats=2)
        yield Comparison(f"`{name}`, 10M rows", peer_name, our_time, peer_time, 1 / 2).row()


def of_quantiles(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    draw = np.random.default_rng(5)
    predicted = draw.normal(size=1_000_000)
    y = predicted + draw.normal(size=len(predicted))
    scalars.load(connection, [y, predicted], 1)
    sql = "SELECT quantile_decomposition(c0, c1, 0.9).miscalibration / 2 FROM t WHERE rowid < {}"
    small, large = (query(connection, sql.format(rows)) for rows in [100_000, 1_000_000])

    def peer() -> float:
        parts = decompose(y[:100_000], predicted[:100_000], scoring_function=PinballLoss(level=0.9))
        return float(parts["miscalibration"][0])

    check_agreement("quantile_decomposition", small(), peer())
    (small_time, large_time), [peer_time] = best_times(small, large), best_times(peer, repeats=1)
    yield Comparison("`quantile_decomposition`, 100,000 rows", "`decompose`", small_time, peer_time, 1 / 20).row()
    yield Comparison("the same with 1M", "ours with 100,000", large_time, small_time, 15).row()


def of_vectors(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    draw = np.random.default_rng(6)
    y, members = draw.normal(size=(500, 10)) / 2, draw.normal(size=(500, 50, 10))

    def is_inside(point: Array) -> Array:
        return np.asarray(np.all(np.abs(point) <= SIDE, axis=-1), dtype=float)

    clamp, box = partial(np.clip, a_min=-SIDE, a_max=SIDE), f", {[-SIDE] * 10}, {[SIDE] * 10}"
    for name, options, peer in [
        ("twenergy_score", box, partial(scoringrules.twes_ensemble, y, members, clamp)),
        ("owenergy_score", box, partial(scoringrules.owes_ensemble, y, members, is_inside)),
        ("twvariogram_score", box, partial(scoringrules.twvs_ensemble, y, members, clamp, p=0.5)),
        ("owvariogram_score", box, partial(scoringrules.owvs_ensemble, y, members, is_inside, p=0.5)),
        ("kernel_score", "", partial(scoringrules.gksmv_ensemble, y, members, estimator="nrg")),
    ]:
        peers = {f"scoringrules, {backend}": partial(peer, backend=backend) for backend in BACKENDS}
        job = Job(f"list_{name}", [y, members], peers, 20, ", 50 members by 10", 50_000, options)
        yield scalars.compare(connection, job)


def memory() -> Iterator[str]:
    yield from ["| peak memory over 20M rows, 2 threads | bytes a row | target |", "|---|---|---|"]
    for call, most in MOST_BYTES.items():
        few, many = (megabytes("peak", f"SELECT {call} {ROWS.format(rows)}") for rows in [1000, 2 * EVENTS])
        each = (many - few) * 2**20 / (2 * EVENTS)
        yield f"| `{call}` | {each:.1f} | {judged(str(most), each <= most)} |"


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    connection.execute("SET threads = 1")
    yield from [*HEADER, *of_events(connection), *of_quantiles(connection), "", *scalars.HEADER]
    yield from of_vectors(connection)
    yield from ["", *memory()]
