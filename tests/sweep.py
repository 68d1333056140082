"""Call every function with seeded, hostile arguments.

    python sweep.py SEED ROWS

Prints each function's name before its calls, and at the end the peak memory in megabytes.
"""

import re
import resource
import sys

import duckdb
from support import connect

ORDINARY = [0.25, 0.5, 1, 2, 3]
HOSTILE = ["nan", "inf", "-inf", 0, "-0.0", -1, -0.3, 1e308, -1e308, 5e-324, 1e-300, 1e-17, 1 - 1e-16, 700, 1e15, 1e100]
NUMBERS = [f"'{number}'::DOUBLE" for number in ORDINARY * 4 + HOSTILE] + ["NULL"]
DAYS = ["2025-01-04", "2025-01-11", "1066-10-14", "infinity", "-infinity"]
WORDS = {
    "family": ["independence", "gumbel", "clayton", "frank", "joe", "tawn", "gaussian"],
    "direction": ["SW", "NE", "SE", "NW"],
    "method": ["trapezoid", "left", "wis", "step", "smooth"],
    "interpolation": ["linear", "step"],
    "estimator": ["fair", "empirical"],
}


def pick(pool, salt):
    """One of the pool, by the seed, the row i and the salt."""
    return f"[{', '.join(pool)}][1 + (hash({SEED}, i, {salt}) % {len(pool)})::INTEGER]"


def declared(text):
    """Each name and its type. A struct may hold another."""
    return re.findall(r"(\w+) ((?:STRUCT\((?:[^()]|\([^()]*\))*\)|[A-Z]+)(?:\[\])*)", text)


def argument(name, sql_type, salt):
    if sql_type.endswith("[]"):
        inner = f"k{salt.count(',')}"
        # Lists in a row mostly have one length, so that they get past the check on that. A few are ragged or huge.
        usual = pick(["0", "1", "1", "2", "2", "2", "3", "3"], "0")
        huge = 9000 if sql_type.count("[") == 1 else 3
        size = usual if "," in salt else f"if(i = 7, {huge}, if(hash(i, {salt}) % 9 = 0, 1, {usual}))"
        return f"[{argument(name, sql_type[:-2], f'{salt}, {inner}')} FOR {inner} IN range({size})]"
    if sql_type.startswith("STRUCT"):
        fields = enumerate(declared(sql_type.removeprefix("STRUCT(").removesuffix(")")), start=1)
        return "{" + ", ".join(f"{field[0]}: {argument(*field, f'{salt} + {at * 9}')}" for at, field in fields) + "}"
    words = [f"'{word}'" for word in [*WORDS.get(name, ["a", "<b>"]) * 4, ""]] + ["NULL"]
    pools = {
        "DOUBLE": NUMBERS,
        "VARCHAR": words,
        "BOOLEAN": ["true", "false", "NULL"],
        "INTERVAL": [f"INTERVAL '{text}'" for text in ["0 s", "1 us", "-36 h", "2147483647 months"]] + ["NULL"],
        **{time: [f"'{day}'::{time}" for day in DAYS] + ["NULL"] for time in ["DATE", "TIMESTAMP", "TIMESTAMPTZ"]},
        "BIGINT": ["0", "1", "7", "-1", str(2**63 - 1), "NULL"],
        "HUGEINT": ["0", "-1", str(2**126)],
    }
    return pick(pools[sql_type], salt)


def main():
    db = connect(threads=1)
    listed = db.sql(
        "SELECT name, kind, unnest(split(signature, chr(10))) FROM scorecast.functions() WHERE kind <> 'macro'"
    )
    for name, kind, signature in listed.fetchall():
        print(name, flush=True)
        params = declared(signature.split(" -> ")[0])
        arguments = ", ".join(f"{argument(*param, str(at))} AS a{at}" for at, param in enumerate(params))
        db.execute(f"CREATE OR REPLACE TABLE t AS SELECT i, {arguments} FROM range({ROWS}) r(i)")
        call = f"{name}({', '.join(f'a{at}' for at in range(len(params)))})"
        if kind == "scalar":
            db.execute(f"SELECT max(hash(try({call}))) FROM t").fetchall()
            continue
        for row in range(ROWS // 5):
            try:
                db.execute(f"SELECT {call} FROM t, range(1 + {row % 2}) WHERE i = {row}").fetchall()
            except duckdb.InvalidInputException as error:
                assert f"{name}: " in str(error), error
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


if __name__ == "__main__":
    SEED, ROWS = map(int, sys.argv[1:])
    main()
