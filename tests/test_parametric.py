"""The CRPS and the log score against tables made from their definitions, in 50-digit arithmetic."""

import csv
import math

import duckdb
import pytest
from support import ROOT, agrees, one

TABLES = sorted((ROOT / "tests/cases").glob("parametric*.csv"))
MASSES = {"uniform": 2, "gpd": 1}  # the last parameters, which the log score does not take


def arguments(row):
    values = [float(value) for value in row["params"].strip("[]").split(",")]
    if row["family"].startswith("mix"):
        size = len(values) // 3
        values = [values[start : start + size] for start in range(0, len(values), size)]
    return [float(row["y"]), *values]


def call(db, name, values):
    return one(db, f"SELECT {name}({', '.join('?' * len(values))})", *values)


@pytest.mark.parametrize("table", TABLES, ids=lambda path: path.stem)
def test_table(db, table):
    for row in csv.DictReader(table.read_text().splitlines()):
        family, values = row["family"], arguments(row)
        assert agrees(call(db, f"crps_{family}", values), float(row["crps"]), 1e-11, floor=0), row
        if row["logs"]:
            kept = values[: len(values) - MASSES.get(family, 0)]
            assert agrees(call(db, f"logs_{family}", kept), float(row["logs"]), 1e-11), row


def ordinary_rows():
    """One row of the first table for each family."""
    return {row["family"]: arguments(row) for row in reversed(list(csv.DictReader(TABLES[0].read_text().splitlines())))}


@pytest.mark.parametrize(("family", "values"), ordinary_rows().items())
def test_null_nan_and_impossible_parameters(db, family, values):
    signature = one(db, "SELECT signature FROM scorecast.functions() WHERE name = ?", f"crps_{family}")
    names = [part.split()[0] for part in signature.splitlines()[-1].split("(")[1].split(", ")]
    for index, name in enumerate(names):

        def changed(value, index=index):
            new = [value] * len(values[index]) if isinstance(values[index], list) else value
            return [*values[:index], new, *values[index + 1 :]]

        for prefix in ["crps", "cdf"]:
            assert call(db, f"{prefix}_{family}", changed(None)) is None
            assert math.isnan(call(db, f"{prefix}_{family}", changed(math.nan)))
        if index > 0:
            impossible = changed(math.inf if name == "lower" else -math.inf)
            with pytest.raises(duckdb.InvalidInputException, match=rf"crps_{family}: .*\b{name} is -?inf.* must be"):
                call(db, f"crps_{family}", impossible)
            assert one(db, f"SELECT try(crps_{family}({', '.join('?' * len(values))}))", *impossible) is None
