"""Values from the definitions. Each line of a case file has a query, its value or error, and a tolerance."""

import json

import duckdb
import pytest
from support import ROOT, agrees


def check(db, path):
    lines = path.read_text().replace("$DATA", "data").replace("$HERE", str(path.parent)).splitlines()
    for case in map(json.loads, lines):
        expected = case["expected"] if isinstance(case["expected"], dict) else {"rows": [[case["expected"]]]}
        if "error" in expected:
            with pytest.raises(duckdb.InvalidInputException, match=expected["error"]):
                db.execute(case["sql"]).fetchall()
        else:
            rows = [list(row) for row in db.execute(case["sql"]).fetchall()]
            assert agrees(rows, expected["rows"], case["tolerance"]), case["sql"]


@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases").glob("*.jsonl")), ids=lambda path: path.stem)
def test_cases(db, path):
    check(db, path)


@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases/real").glob("*.jsonl")), ids=lambda path: path.stem)
def test_cases_on_real_data(db, real_data, path):
    check(db, path)
