"""The command's options. They are the macros' arguments, as the extension lists them."""

import argparse
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import duckdb

MACROS = {"rank": "hub_ranking", "report": "hub_report", "check": "check_hub"}
PURPOSES = {
    "rank": "print each target's ranking",
    "report": "write the evaluation as one web page",
    "check": "check submissions against tasks.json; the exit status is 1 if there are findings",
    "shell": "open DuckDB's CLI with the extension loaded",
}

# The first two are given by position, and the command has no table to name.
NOT_OPTIONS = ["path", "file", "truth_table"]


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; see {self.prog} --help\n")


class MacroArgument(argparse.Action):
    """Keeps an option's text among `arguments`. One that takes a list may be repeated."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: str | Sequence[Any] | None,
        option_string: str | None = None,
    ) -> None:
        arguments = namespace.arguments
        if isinstance(values, list):
            arguments.setdefault(self.dest, []).extend(values)
        elif arguments.setdefault(self.dest, values) != values:
            parser.error(f"{option_string} is given twice, but takes one value")


def add_arguments(parser: argparse.ArgumentParser, macro: dict[str, Any]) -> None:
    parser.add_argument("hub", metavar="HUB", help="the hub's folder")
    parser.set_defaults(arguments={})
    for name, meaning in macro["arguments"].items():
        if name not in NOT_OPTIONS:
            parser.add_argument(
                f"--{name.replace('_', '-')}",
                action=MacroArgument,
                nargs="+" if name in macro["lists"] else None,
                help=re.sub(r"\[(.*?)\]\(.*?\)", r"\1", meaning)
                .removesuffix(". It may be a subquery")
                .replace("%", "%%"),
            )


def parse(db: duckdb.DuckDBPyConnection, words: Sequence[str]) -> argparse.Namespace:
    [(reference, version)] = db.execute(
        "SELECT _scorecast_reference(), extension_version FROM duckdb_extensions() WHERE extension_name = 'scorecast'"
    ).fetchall()
    listed = {entry["name"]: entry for entry in json.loads(reference)}
    parser = Parser(prog="scorecast", description="Check, rank and report a forecast hub's submissions.")
    parser.add_argument(
        "--version", action="version", version=f"scorecast {version.lstrip('v')}, on DuckDB {duckdb.__version__}"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    own = {
        name: commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, text in PURPOSES.items()
    }
    own["rank"].add_argument("-o", "--output", type=Path, metavar="FILE", help="a .csv or .parquet file to write it to")
    own["report"].add_argument(
        "-o", "--output", type=Path, metavar="FILE", default="report.html", help="the page's file (report.html)"
    )
    for name, macro in MACROS.items():
        add_arguments(own[name], listed[macro])
    own["check"].add_argument("files", nargs="*", metavar="FILE", help="the files to check, in place of all the hub's")
    own["shell"].add_argument("database", nargs="?", metavar="DATABASE", help="a database file to open")
    # An option may also be spelt as in SQL.
    return parser.parse_args([re.sub(r"^--\w+", lambda name: name[0].replace("_", "-"), word) for word in words])
