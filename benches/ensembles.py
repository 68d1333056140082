"""Ensemble scores against scoringrules and properscoring, and the CopPIT against NumPy."""

from collections.abc import Iterator
from functools import partial

import duckdb
import numpy as np
import properscoring
import scalars
import scoringrules
from scalars import Array, Job
from timing import HEADER, Comparison, best_times, check_agreement, query

BACKENDS = ["numpy", "numba"]


def double_loop(y: Array, members: Array) -> float:
    first, second = members.T
    counts = ((first[:, None] <= first) & (second[:, None] <= second)).sum(axis=0)
    return float(np.mean(counts <= (members <= y).all(axis=1).sum()))


def coppit(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    members, forecasts, jobs = np.random.default_rng(3).normal(size=(50_000, 2)), 20, []
    connection.execute("SET threads = 1")
    for size in [5_000, 50_000]:
        connection.register("members", {"a": members[:size, 0].copy(), "b": members[:size, 1].copy()})
        connection.execute(f"CREATE TABLE m{size} AS FROM range({forecasts}), (SELECT list([a, b]) AS x FROM members)")
        jobs.append(query(connection, f"SELECT avg(list_coppit_ensemble([0.3, 0.1], x).upper) FROM m{size}"))
    peer = partial(double_loop, np.array([0.3, 0.1]), members[:5_000].copy(order="F"))
    check_agreement("coppit_ensemble", jobs[0](), peer())
    small, large, peer_time = best_times(*jobs, peer)
    yield Comparison(
        "20 CopPITs of 5,000 bivariate members", "NumPy's double loop", small, peer_time * forecasts, 1 / 50
    ).row()
    yield Comparison("the same with 50,000", "ours with 5,000", large, small, 15).row()


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    draw = np.random.default_rng(2)
    y, members = draw.normal(size=30_000), draw.normal(size=(30_000, 50))
    peers = {
        f"scoringrules, {name}": partial(scoringrules.crps_ensemble, y, members, backend=name) for name in BACKENDS
    }
    peers["properscoring"] = partial(properscoring.crps_ensemble, y, members)
    yield from scalars.HEADER
    yield scalars.compare(connection, Job("list_crps_ensemble", [y, members], peers, 5, ", 50 members"))

    y, members = draw.normal(size=(1_000, 10)), draw.normal(size=(1_000, 50, 10))
    peers = {f"scoringrules, {name}": partial(scoringrules.es_ensemble, y, members, backend=name) for name in BACKENDS}
    yield scalars.compare(
        connection, Job("list_energy_score", [y, members], peers, 60, ", 50 members by 10", 2 * scalars.ROW_GROUP)
    )
    yield from ["", *HEADER]
    yield from coppit(connection)
