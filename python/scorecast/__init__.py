"""Score probabilistic forecasts in SQL. This package carries the DuckDB extension, and loads it."""

import html
import os
from collections.abc import Mapping
from pathlib import Path

import duckdb

__all__ = ["connect", "extension_path", "load", "show"]


def extension_path() -> Path:
    """The extension's file, which any DuckDB client that allows unsigned extensions can LOAD.

    The environment variable SCORECAST_EXTENSION names another, such as one that is built in a checkout.
    """
    return Path(
        os.environ.get("SCORECAST_EXTENSION") or Path(__file__).with_name("scorecast.duckdb_extension")
    ).resolve()


def load(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    """Load the extension into a connection that allows unsigned extensions, and give the connection back."""
    if connection.execute("SELECT current_setting('allow_unsigned_extensions')").fetchall() != [(True,)]:
        raise duckdb.InvalidInputException(
            "scorecast.load: the connection does not allow unsigned extensions; open it with "
            "duckdb.connect(config={'allow_unsigned_extensions': True}), or use scorecast.connect()"
        )
    connection.load_extension(str(extension_path()))
    return connection


def connect(
    database: str | Path = ":memory:",
    read_only: bool = False,
    config: Mapping[str, str | bool | int | float] | None = None,
) -> duckdb.DuckDBPyConnection:
    """Like duckdb.connect, with the extension loaded."""
    return load(duckdb.connect(database, read_only, {"allow_unsigned_extensions": True, **(config or {})}))


def show(text: str, height: int = 800) -> None:
    """Display a chart or a report in a notebook. A report gets a frame of its own, `height` pixels tall."""
    if not isinstance(text, str) or not text.lstrip().lower().startswith(("<svg", "<!doctype html")):
        raise ValueError(
            f"scorecast.show: text is {text!r:.60}, but must be a chart or a report; "
            "take it from a query's result with .fetchone()[0]"
        )
    # Every notebook has IPython, which the rest of this package does not need.
    from IPython.display import display

    if not text.lstrip().lower().startswith("<svg"):
        style = f"width: 100%; height: {int(height)}px; border: 0"
        text = f'<iframe title="Report" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(text)}"></iframe>'
    display({"text/html": text}, raw=True)  # type: ignore[no-untyped-call]
