"""Measure memory in a process of its own, on Linux, and print megabytes.

python memory.py EXTENSION peak SQL             the peak of a query
python memory.py EXTENSION refusal SQL          the peak of a query that must fail
python memory.py EXTENSION growth SQL           the growth over repeats of a query
python memory.py EXTENSION limit|error REPEATS  the growth over repeats of every aggregate, cut short in that way
"""

import ctypes
import re
import sys
import tempfile
from pathlib import Path

import duckdb
from aggregates import CALLS, OF_QUANTILES

# Forecasts of 100 members, of which the first 23 are also quantiles, and the first 50 also vectors. DuckDB reads 2,048
# groups at once, so a LIMIT leaves states behind only if there are more.
ROWS = """
    CREATE TABLE t AS
    SELECT i // 100 AS forecast, i % 100 < 23 AS is_quantile, (i % 100 % 23 + 1) / 25 + 0.02 AS quantile_level,
        forecast % 100 AS observed, i % 100 AS predicted
    FROM range(250000) t(i)"""
# The one aggregate that holds no usual size inline is left out.
INLINE = {name: call for name, call in CALLS.items() if name != "quantile_decomposition"}
FILTERS = {name: " FILTER (predicted < 50)" for name, call in INLINE.items() if "[predicted, quantile_level]" in call}
FILTERS |= dict.fromkeys(OF_QUANTILES, " FILTER (is_quantile)")
EVERY = ", ".join(call + FILTERS.get(name, "") for name, call in INLINE.items())
CUT_SHORT = {
    "limit": f"SELECT {EVERY} FROM t GROUP BY forecast LIMIT 1",
    "error": f"SELECT crps_ensemble(observed, predicted, 'neither'), {EVERY} FROM t GROUP BY forecast",
}
# The allocator settles during these.
WARM_UP = 10


def megabytes(field: str) -> float:
    [kilobytes] = re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024


class HeapCounts(ctypes.Structure):
    """What glibc's `mallinfo2` gives."""

    _fields_ = (("counts", ctypes.c_size_t * 10),)


def megabytes_allocated() -> float:
    """What `malloc` has given out. The process's size also counts memory that is free, which moves by 10 MB."""
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = HeapCounts
    counts = mallinfo().counts
    in_own_mappings, in_arenas = counts[4], counts[7]
    return float(in_own_mappings + in_arenas) / 2**20


def least_in_use(db: duckdb.DuckDBPyConnection, sql: str, repeats: int) -> float:
    """The least that the process holds after any of the last few repeats."""
    sizes = []
    for _ in range(repeats):
        try:
            db.execute(sql).fetchall()
        except duckdb.InvalidInputException:
            if sql != CUT_SHORT["error"]:
                raise
        sizes.append(megabytes_allocated() if sql in CUT_SHORT.values() else megabytes("VmRSS"))
    return min(sizes[-10:])


def main(extension: str, what: str, argument: str) -> None:
    with tempfile.TemporaryDirectory() as spill, duckdb.connect(config={"allow_unsigned_extensions": True}) as db:
        db.load_extension(str(Path(extension).resolve()))
        db.execute("SET enable_progress_bar = false; SET temp_directory = ?", [spill])
        if what == "peak":
            db.execute(argument).fetchall()
            print(megabytes("VmHWM"))
        elif what == "refusal":
            try:
                db.execute(argument).fetchall()
            except duckdb.InvalidInputException:
                print(megabytes("VmHWM"))
        else:
            db.execute(f"SET threads = 1; {ROWS}")
            sql, repeats = (argument, 30) if what == "growth" else (CUT_SHORT[what], int(argument))
            before = least_in_use(db, sql, WARM_UP)
            print(least_in_use(db, sql, repeats) - before)


if __name__ == "__main__":
    main(*sys.argv[1:])
