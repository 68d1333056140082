"""Timing a scalar function over a table, beside peers that have the same numbers in arrays."""

import warnings
from collections.abc import Callable, Mapping
from typing import NamedTuple

import duckdb
import numpy as np
from numpy.typing import NDArray
from timing import best_times, check_agreement, judged, query

Array = NDArray[np.float64]
Peers = Mapping[str, Callable[[], Array]]

HEADER = [
    "| function | fastest peer | peer, ns | ours, ns | times faster | target "
    "| scan, ns | times the scan | gain on 2 threads |",
    "|---|---|---|---|---|---|---|---|---|",
]
# DuckDB gives each thread whole row groups, so the table is repeated until it has several.
ROW_GROUP = 122_880


class Job(NamedTuple):
    name: str
    columns: list[Array]
    peers: Peers
    target: int = 1
    note: str = ""
    rows: int = 4 * ROW_GROUP
    # SQL for any further arguments, each after a comma.
    options: str = ""
    # Whether the target is also met within twice the time of the scan.
    or_scan: bool = False


def load(connection: duckdb.DuckDBPyConnection, columns: list[Array], copies: int) -> None:
    """Makes the table `t`, with a list for each row of a matrix."""

    def nest(names: list[str], shape: tuple[int, ...]) -> str:
        if not shape:
            return names[0]
        size = len(names) // shape[0]
        return f"[{', '.join(nest(names[start : start + size], shape[1:]) for start in range(0, len(names), size))}]"

    flat: dict[str, Array] = {}
    cells = []
    for index, column in enumerate(columns):
        parts = {f"p{index}_{at}": part.copy() for at, part in enumerate(column.reshape(len(column), -1).T)}
        flat |= parts
        cells.append(f"{nest(list(parts), column.shape[1:])} AS c{index}")
    connection.register("flat", flat)
    connection.execute(f"CREATE OR REPLACE TABLE t AS SELECT {', '.join(cells)} FROM flat")
    connection.execute(f"INSERT INTO t SELECT t.* FROM range({copies - 1}), t")


def compare(connection: duckdb.DuckDBPyConnection, job: Job) -> str:
    rows = len(job.columns[0])
    copies = max(1, round(job.rows / rows))
    load(connection, job.columns, copies)
    names = [f"c{index}" for index in range(len(job.columns))]
    call = f"{job.name}({', '.join(names)}{job.options})"
    ours = query(connection, f"SELECT avg({call}) FROM t")
    cells = (name + "[1]" * (column.ndim - 1) for name, column in zip(names, job.columns, strict=True))
    scan = query(connection, f"SELECT avg({' + '.join(cells)}) FROM t")

    def on_threads(count: int, job: Callable[[], float]) -> Callable[[], float]:
        return lambda: (connection.execute(f"SET threads = {count}"), job())[1]

    each = connection.execute(f"SELECT {call} AS score FROM t WHERE rowid < {rows}").fetchnumpy()["score"]
    with warnings.catch_warnings(action="ignore"):
        for name, peer in job.peers.items():
            check_agreement(f"{job.name} and {name}", np.asarray(each), peer())
        two_threads, one_thread, scan_time, *peer_times = best_times(
            on_threads(2, ours), on_threads(1, ours), scan, *job.peers.values()
        )

    peer_time, peer_name = min(zip(peer_times, job.peers, strict=True))
    peer_ns, our_ns, scan_ns = (
        1e9 * seconds / rows for seconds in (peer_time, one_thread / copies, scan_time / copies)
    )
    is_met = peer_ns >= job.target * our_ns or (job.or_scan and our_ns <= 2 * scan_ns)
    return (
        f"| `{job.name}`{job.note} | {peer_name} | {peer_ns:.0f} | {our_ns:.1f} | {peer_ns / our_ns:.1f} "
        f"| {judged(str(job.target), is_met)} | {scan_ns:.1f} | {our_ns / scan_ns:.1f} "
        f"| {one_thread / two_threads:.1f} |"
    )
