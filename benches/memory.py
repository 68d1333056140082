"""Measure memory in a process of its own, on Linux, and print megabytes.

python memory.py EXTENSION peak SQL             the peak of a query
python memory.py EXTENSION limit|error REPEATS  the growth over repeats of every aggregate, cut short in that way
"""

import re
import sys
import tempfile
from pathlib import Path

import duckdb
from aggregates import CALLS, OF_QUANTILES

# 300 forecasts of 100 members, of which the first 23 are also quantiles.
ROWS = """
    CREATE TABLE t AS
    SELECT i // 100 AS forecast, i % 100 < 23 AS is_quantile, (i % 100 % 23 + 1) / 25 + 0.02 AS quantile_level,
        forecast % 100 AS observed, i % 100 AS predicted
    FROM range(30000) t(i)"""
# The one aggregate that holds no usual size inline is left out.
INLINE = {name: call for name, call in CALLS.items() if name != "quantile_decomposition"}
EVERY = ", ".join(call + " FILTER (is_quantile)" * (name in OF_QUANTILES) for name, call in INLINE.items())
CUT_SHORT = {
    "limit": f"SELECT {EVERY} FROM t GROUP BY forecast LIMIT 1",
    "error": f"SELECT crps_ensemble(observed, predicted, 'neither'), {EVERY} FROM t GROUP BY forecast",
}
# The allocator settles during these.
WARM_UP = 30


def megabytes(field: str) -> float:
    [kilobytes] = re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024


def least_in_use(db: duckdb.DuckDBPyConnection, ending: str, repeats: int) -> float:
    """The least that the process holds after any of the last few repeats."""
    sizes = []
    for _ in range(repeats):
        try:
            db.execute(CUT_SHORT[ending]).fetchall()
        except duckdb.InvalidInputException:
            if ending != "error":
                raise
        sizes.append(megabytes("VmRSS"))
    return min(sizes[-10:])


def main(extension: str, what: str, argument: str) -> None:
    with tempfile.TemporaryDirectory() as spill, duckdb.connect(config={"allow_unsigned_extensions": True}) as db:
        db.load_extension(str(Path(extension).resolve()))
        db.execute("SET enable_progress_bar = false; SET temp_directory = ?", [spill])
        if what == "peak":
            db.execute(argument).fetchall()
            print(megabytes("VmHWM"))
        else:
            db.execute(f"SET threads = 1; {ROWS}")
            before = least_in_use(db, what, WARM_UP)
            print(least_in_use(db, what, int(argument)) - before)


if __name__ == "__main__":
    main(*sys.argv[1:])
