"""The command `scorecast`. Each of its jobs is one macro."""

import argparse
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import duckdb

from . import connect, extension_path
from .options import MACROS, parse

Arguments = Mapping[str, str | list[str]]

TABLE_FORMATS = {".csv": "FORMAT csv", ".parquet": "FORMAT parquet"}
PAGE_FORMAT = "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', COMPRESSION none"


class CommandError(Exception):
    """Something that the user can mend."""


def literal(value: str | list[str]) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    return str(duckdb.ConstantExpression(value))


def call(options: argparse.Namespace, **more: str) -> str:
    arguments: Arguments = {"path": options.hub, **options.arguments, **more}
    named = ", ".join(f"{name} := {literal(value)}" for name, value in arguments.items())
    return f"scorecast.{MACROS[options.command]}({named})"


def write(db: duckdb.DuckDBPyConnection, source: str, output: Path, file_format: str) -> None:
    """The old file stays until the new one is whole."""
    target = output.resolve()
    if not target.parent.is_dir() or (target.exists() and not target.is_file()):
        raise CommandError(f"-o is '{output}', but must name a file in a folder that exists")
    with tempfile.TemporaryDirectory(prefix=".scorecast-", dir=target.parent) as folder:
        new = Path(folder) / "new"
        db.execute(f"COPY (FROM {source}) TO {literal(str(new))} ({file_format})")
        if target.exists():
            shutil.copymode(target, new)
        new.replace(target)
    print(f"wrote {output}", file=sys.stderr)


def printable(text: object) -> str:
    """A hub's text cannot send codes to the terminal, or start a line of its own."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(text))


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 100 <= abs(value) < 1e9 else f"{value:#.3g}"
    return "-" if value is None else printable(value)


def rank(db: duckdb.DuckDBPyConnection, options: argparse.Namespace) -> int:
    if options.output:
        if (file_format := TABLE_FORMATS.get(options.output.suffix.lower())) is None:
            raise CommandError(f"-o is '{options.output}', but must end in .csv or .parquet")
        write(db, call(options), options.output, file_format)
        return 0
    names = ["rank", "model", "n", "share", "score", "relative_skill", "beats", "beaten_by"]
    names += ["ratio", "verdict"] if "baseline" in options.arguments else []
    by_target: dict[object, list[list[str]]] = {}
    for target, *row in db.execute(f"SELECT target, {', '.join(names)} FROM {call(options)}").fetchall():
        by_target.setdefault(target, [names]).append([cell(value) for value in row])
    tables = []
    for target, rows in by_target.items():
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligns = [str.ljust if name in ["model", "verdict"] else str.rjust for name in names]
        lines = [
            "  ".join(align(text, width) for align, text, width in zip(aligns, row, widths, strict=True))
            for row in rows
        ]
        tables.append("\n".join([printable(target)] * (target is not None) + [line.rstrip() for line in lines]))
    print("\n\n".join(tables) or "There are no forecasts to rank.")
    return 0


def report(db: duckdb.DuckDBPyConnection, options: argparse.Namespace) -> int:
    write(db, call(options), options.output, PAGE_FORMAT)
    return 0


def check(db: duckdb.DuckDBPyConnection, options: argparse.Namespace) -> int:
    calls = [call(options, file=file) for file in options.files] or [call(options)]
    findings = [row for own in calls for row in db.execute(f"SELECT file, rule, n, message FROM {own}").fetchall()]
    for file, rule, count, message in findings:
        print(printable(f"{file}: {rule} ({count:,}): {message}"))
    if not findings:
        print("No findings.", file=sys.stderr)
    return int(bool(findings))


def shell(db: duckdb.DuckDBPyConnection, options: argparse.Namespace) -> int:
    cli = shutil.which("duckdb", path=sysconfig.get_path("scripts")) or shutil.which("duckdb")
    if cli is None:
        raise CommandError("shell needs DuckDB's CLI, which is not on the PATH; install it with pip install duckdb-cli")
    db.close()
    database = [os.path.abspath(options.database)] if options.database not in [None, ":memory:"] else []
    # Ctrl-C is for the CLI, where it stops a query.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([cli, "-unsigned", "-cmd", f"LOAD {literal(str(extension_path()))}", *database])


def one_line(error: Exception) -> str:
    """Without DuckDB's kind of error, and the query that it quotes."""
    text = str(error).split("\n\nLINE ")[0]
    return printable(" ".join((text.split("Error: ", 1)[-1] if isinstance(error, duckdb.Error) else text).split()))


def main(words: Sequence[str] | None = None) -> int:
    try:
        db = connect()
        options = parse(db, sys.argv[1:] if words is None else words)
        db.execute(f"SET enable_progress_bar = {sys.stdout.isatty()}")
        return {"rank": rank, "report": report, "check": check, "shell": shell}[options.command](db, options)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (KeyboardInterrupt, RuntimeError, duckdb.Error, OSError, UnicodeError, CommandError) as error:
        # DuckDB turns Ctrl-C into an error of its own.
        if isinstance(error, KeyboardInterrupt) or isinstance(error.__cause__, KeyboardInterrupt):
            return 130
        print(f"scorecast: {one_line(error)}", file=sys.stderr)
        return 2
