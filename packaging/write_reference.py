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

HEADER = Path(__file__).with_name("reference_header.md").read_text(encoding="utf-8")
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
    return (
        "\n\n".join([HEADER.rstrip(), *(part for group in groups.values() for part in entry(connection, group))]) + "\n"
    )


def main(extension: Path, demo_folder: Path, output: Path) -> None:
    connection = duckdb.connect(config={"allow_unsigned_extensions": True})
    connection.load_extension(str(extension))
    os.chdir(demo_folder)
    output.write_text(reference(connection), encoding="utf-8")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
