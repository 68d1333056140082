"""Write the function reference from the extension's own declarations, and run each example for its result.

python write_reference.py EXTENSION DEMO_FOLDER OUTPUT

DEMO_FOLDER holds the made-up hub, which the examples call `hub`. It becomes the working folder.
"""

import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb

HEADER = """# Function reference

<!-- Written by `make reference`. Change the declarations in src/functions and src/tables instead. -->

`FROM scorecast.functions()` lists the same functions. Square brackets mark optional arguments, which go by position.
Macros are in the catalog `scorecast`, and their optional arguments go by name. Each aggregate has a scalar twin, whose
name starts with `list_`, and which takes a list in place of each column.

**On DuckDB 1.4 and 1.5, never name a scalar's arguments.** Those versions ignore the names, so
`crps_gamma(2, 3, scale := 4)` takes 4 as the rate, with no error. [Limits](limits.md#duckdb-versions) has the other differences.

In the formulas, y is the observation, and q the quantile at the level t. F is the forecast's distribution function, f its
density and P its mass. X and X′ are independent draws from it, or members of an ensemble, and E is the mean over them.
[A] is 1 if A holds, and else 0. Φ and φ are the standard normal's F and f. Results are rounded to six digits.

Each parametric family's formula defines its distribution, and its source is that of [the closed form](parametric.md#formulas)
of its CRPS. From that distribution, the family's functions give:

| function | gives |
|---|---|
| `crps_…` | the continuous ranked probability score, ∫ (F(x) − [y ≤ x])² dx |
| `logs_…` | the log score, −ln f(y), or −ln P(y) where y has a mass |
| `cdf_…` | F(x) |
| `pit_…` | the interval from the probability of X < y to that of X ≤ y |
| `icdf_…` | the smallest x with F(x) ≥ p |
"""
MOST_ROWS = 3
MOST_CHARACTERS = 60

Listed = dict[str, Any]


def shown(value: object) -> str:
    match value:
        case None | bool():
            return {None: "NULL", True: "true", False: "false"}[value]
        case float():
            return f"{round(value, 12) + 0.0:.6g}"
        case list() | tuple():
            return f"[{', '.join(map(shown, value))}]"
        case dict():
            return "{" + ", ".join(f"{name}: {shown(field)}" for name, field in value.items()) + "}"
    text = " ".join(str(value).split())
    return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]}…"


def example(connection: duckdb.DuckDBPyConnection, sql: str) -> str:
    """The statement, with its result in comments."""
    result = connection.execute(sql)
    names = [column[0] for column in result.description]
    rows = sorted([shown(value) for value in row] for row in result.fetchall())
    if len(rows) == len(names) == 1:
        return f"{sql};\n-- {rows[0][0]}"
    table = [names, *rows[:MOST_ROWS]]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    return "\n-- ".join([f"{sql};", f"{len(rows):,} rows, such as:", *lines])


def entry(connection: duckdb.DuckDBPyConnection, functions: list[Listed]) -> Iterator[str]:
    first = functions[0]
    names = ", ".join(f"`{function['name']}`" for function in functions)
    kind = "Aggregate, and its twin" if first["kind"] == "aggregate" else first["kind"].capitalize()
    heading, description = first["group"] or (names, f"{kind}. {first['description']}")
    yield f"## {heading}"
    yield description
    if facts := [f"- {fact.capitalize()}: {first[fact]}" for fact in ["formula", "source"] if first[fact]]:
        yield "\n".join(facts)
    yield "```\n" + "\n".join(function["signature"] for function in functions) + "\n```"
    if meanings := {name: meaning for function in functions for name, meaning in function["arguments"].items()}:
        yield "\n".join(["| argument | meaning |", "|---|---|", *(f"| `{a}` | {b} |" for a, b in meanings.items())])
    yield "```sql\n" + "\n".join(example(connection, function["example"]) for function in functions) + "\n```"


def listed(connection: duckdb.DuckDBPyConnection) -> list[Listed]:
    [(text,)] = connection.execute("SELECT _scorecast_reference()").fetchall()
    return list(json.loads(text))


def reference(connection: duckdb.DuckDBPyConnection) -> str:
    groups: dict[str, list[Listed]] = {}
    for function in listed(connection):
        group = function["group"][0] if function["group"] else function["name"].removeprefix("list_")
        groups.setdefault(group, []).append(function)
    return "\n\n".join([HEADER.rstrip(), *(part for group in groups.values() for part in entry(connection, group))]) + "\n"


def main(extension: Path, demo_folder: Path, output: Path) -> None:
    connection = duckdb.connect(config={"allow_unsigned_extensions": True})
    connection.load_extension(str(extension))
    os.chdir(demo_folder)
    output.write_text(reference(connection), encoding="utf-8")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
