"""Timing one job beside its peer."""

import time
from collections.abc import Callable
from typing import NamedTuple

import duckdb

REPEATS = 3

HEADER = ["| job | peer | ours | peer's | ratio | target |", "|---|---|---|---|---|---|"]

Job = Callable[[], object]


class Comparison(NamedTuple):
    job: str
    peer: str
    our_seconds: float
    peer_seconds: float
    target: str

    def row(self) -> str:
        ratio = self.our_seconds / self.peer_seconds
        verdict = f"{ratio:.2f} times as long" if ratio > 0.5 else f"{1 / ratio:.1f} times faster"
        times = f"{self.our_seconds:.3f} s | {self.peer_seconds:.3f} s"
        return f"| {self.job} | {self.peer} | {times} | {verdict} | {self.target} |"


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


def check_agreement(job: str, ours: float, theirs: float, tolerance: float = 1e-9) -> None:
    if not abs(ours - theirs) <= tolerance * abs(theirs):
        raise SystemExit(f"{job}: we get {ours}, but the peer gets {theirs}")
