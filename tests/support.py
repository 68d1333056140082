"""What the Python tests share."""

import csv
import math
import os
import re
import subprocess
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parent.parent
EXTENSION = ROOT / "build" / os.environ.get("PROFILE", "release") / "scorecast.duckdb_extension"
DEMO = ROOT / "build/demo"
IS_DUCKDB_1 = duckdb.__version__.startswith("1.")
UNIT = ["model", "reference_date", "target", "horizon", "target_end_date", "location"]
EXAMPLE_UNIT = ["model", "location", "target_type", "forecast_date", "target_end_date", "horizon"]
CLI = [str(ROOT / "build/venv/bin/duckdb"), "-unsigned", "-bail", "-cmd", f"LOAD '{EXTENSION}'"]


def connect(database=":memory:", read_only=False, **config):
    config = {"allow_unsigned_extensions": True, "autoinstall_known_extensions": False, **config}
    connection = duckdb.connect(str(database), read_only=read_only, config=config)
    connection.load_extension(str(EXTENSION))
    connection.execute("SET enable_progress_bar = false")
    return connection


def blocks(page, language):
    """The code that a page of the manual has in this language."""
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.DOTALL)


def one(db, sql, *parameters):
    [(value,)] = db.execute(sql, parameters).fetchall()
    return value


def records(db, sql, *parameters):
    result = db.execute(sql, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def run_examples(*names, hub=DEMO / "hub", before="", **environment):
    """The rows that scripts in sql/examples print."""
    scripts = [part for name in names for part in ["-f", ROOT / f"sql/examples/{name}.sql"]]
    command = [*CLI, "-csv", "-cmd", before, *scripts]
    printed = subprocess.check_output(command, env={"HUB": hub, **environment}, encoding="utf-8")
    return list(csv.DictReader(printed.splitlines()))


def agrees(got, expected, tolerance=1e-9, floor=1.0):
    """Within `tolerance` of the larger of `floor` and the expected value."""
    if isinstance(expected, list):
        same_size = isinstance(got, list) and len(got) == len(expected)
        return same_size and all(agrees(*pair, tolerance, floor) for pair in zip(got, expected, strict=True))
    if got is None or not isinstance(expected, int | float) or isinstance(expected, bool) or math.isinf(expected):
        return got == expected
    if math.isnan(expected):
        return math.isnan(got)
    return abs(float(got) - expected) <= tolerance * max(floor, abs(expected))


def key_of(row, keys):
    return tuple(str(row[key]).removesuffix(".0") for key in keys)


def assert_same_table(db, ours, theirs, keys, values=None, tolerance=1e-9):
    """Both queries have the same keys, once each, and agree on `values`: by default, all other columns of `theirs`."""
    ours, theirs = records(db, ours), records(db, theirs)
    by_key = {key_of(row, keys): row for row in ours}
    assert len(ours) == len(by_key) == len(theirs) > 0
    for expected in theirs:
        key = key_of(expected, keys)
        for name in values or expected.keys() - set(keys):
            assert agrees(by_key[key][name], expected[name], tolerance), (key, name, by_key[key][name], expected[name])
