"""Values from the definitions. Each line of a case file has a query, its value or error, and a tolerance."""

import json

import duckdb
import pytest
from support import ROOT, agrees, one


@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases").glob("*.jsonl")), ids=lambda path: path.stem)
def test_cases(db, path):
    for case in map(json.loads, path.read_text().splitlines()):
        if isinstance(case["expected"], dict):
            with pytest.raises(duckdb.InvalidInputException, match=case["expected"]["error"]):
                one(db, case["sql"])
        else:
            assert agrees(one(db, case["sql"]), case["expected"], case["tolerance"]), case["sql"]
