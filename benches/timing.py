"""Timing one job beside its peer."""

import time
from collections.abc import Callable
from typing import NamedTuple

import duckdb
import numpy as np
from numpy.typing import ArrayLike

REPEATS = 7

HEADER = ["| job | peer | ours | peer's | ratio | target |", "|---|---|---|---|---|---|"]

Job = Callable[[], object]


def judged(target: str, is_met: bool) -> str:
    return target if is_met else f"{target}: **missed**"


class Comparison(NamedTuple):
    job: str
    peer: str
    our_seconds: float
    peer_seconds: float
    # The target: our time over the peer's.
    most: float

    def row(self) -> str:
        ratio = self.our_seconds / self.peer_seconds
        if self.most < 1:
            verdict = f"{1 / ratio:.1f} times faster" if ratio < 1 else f"{ratio:.2f} times as long"
            target = f"{1 / self.most:.3g} times faster"
        else:
            verdict, target = f"{ratio:.2f} times as long", f"at most {self.most:g}"
        times = f"{self.our_seconds:.3f} s | {self.peer_seconds:.3f} s"
        return f"| {self.job} | {self.peer} | {times} | {verdict} | {judged(target, ratio <= self.most)} |"


def best_times(*jobs: Job, repeats: int = REPEATS) -> list[float]:
    """Each job's best time. The jobs take turns, so that a busy moment cannot favour one."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def query(connection: duckdb.DuckDBPyConnection, sql: str) -> Callable[[], float]:
    """A job that runs a query and gives its one number."""

    def run() -> float:
        [(value,)] = connection.execute(sql).fetchall()
        return float(value)

    return run


def check_agreement(job: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float = 1e-9) -> None:
    """Each of our values is within `tolerance` of the peer's, in units of the peer's mean."""
    gap = np.max(np.abs(np.subtract(ours, theirs))) / np.abs(np.mean(np.asarray(theirs)))
    if not gap <= tolerance:
        raise SystemExit(f"{job}: we differ from the peer by {gap:.1e} of its mean")
