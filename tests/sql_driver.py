"""Host DuckDB for sql.rs: a JSON string of SQL on each line in, [rows, error] on each line out.

An argument gives the version of DuckDB that must be running.
"""

import json
import sys

import duckdb
from support import connect


def show(value):
    """Numbers have ten significant digits, which hides the order of summation."""
    match value:
        case None:
            return "NULL"
        case bool():
            return str(value).lower()
        case float():
            return f"{value + 0.0:.10g}"
        case list() | tuple():
            return f"[{', '.join(map(show, value))}]"
        case dict():
            return "{" + ", ".join(f"{name}: {show(field)}" for name, field in value.items()) + "}"
    return str(value) or "(empty)"


if __name__ == "__main__":
    assert sys.argv[1:] in ([], [duckdb.__version__])
    connection = connect()
    for line in sys.stdin:
        try:
            answer = [list(map(show, row)) for row in connection.execute(json.loads(line)).fetchall()], None
        except duckdb.Error as error:
            answer = [], str(error)
        print(json.dumps(answer), flush=True)
