"""A file as people really save it gives the same leaderboard as a clean one."""

import gzip
import re

import duckdb
import pytest
from hubs import FORECAST, HEADER, ORACLE, QUANTILES, hub, rows, scores
from support import records

RIVAL = f"{HEADER}\n{rows(quantiles={level: value + 0.5 for level, value in QUANTILES.items()})}"


def by_line(change):
    return lambda text: "".join(f"{change(number, line)}\n" for number, line in enumerate(text.splitlines()))


def dates(spelling):
    return lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", spelling, text)


VARIANTS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "mixed line endings": lambda text: text.replace("\n", "\r\n", 1),
    "byte-order mark": lambda text: "\ufeff" + text,
    "no last newline": str.rstrip,
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n") + ",,,,,,,\n  \n",
    "reordered": by_line(lambda _, line: ",".join(reversed(line.split(",")))),
    "quoted": by_line(lambda _, line: '"' + line.replace(",", '","') + '"'),
    "row numbers": by_line(lambda number, line: f"{number or ''},{line}"),
    "trailing commas": by_line(lambda _, line: line + ","),
    "spaces": lambda text: text.replace(",", " , "),
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "upper case": str.upper,
    "slashes in dates": dates(r"\1/\2/\3"),
    "dots in dates": dates(r"\3.\2.\1"),
    "bare dates": dates(r"\1\2\3"),
    "times on dates": dates(r"\1-\2-\3T00:00:00Z"),
    "no leading zero": lambda text: text.replace(",01,", ",1,"),
    "short levels": lambda text: text.replace(",0.", ",."),
    "long levels": lambda text: text.replace(",0.5,", ",0.500,"),
    "exponents": lambda text: text.replace("\n", "e0\n").replace("valuee0", "value"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252 in an unused column": lambda text: by_line(lambda n, line: f"{line},{'é' * bool(n)}")(text).encode(
        "cp1252"
    ),
    "a title": lambda text: "Forecasts, week 1\n\n" + text,
    "levels in per cent": lambda text: text.replace(",0.05,", ",5%,").replace(",0.25,", ",25.0 %,"),
    "N/A": lambda text: text.replace(",NA,", ",N/A,"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def leaderboard(db, folder, rival=RIVAL, oracle=ORACLE, **more):
    name = "model-output/b/x.csv" + ".GZ" * (rival[:2] == b"\x1f\x8b")
    path = hub(folder, FORECAST, oracle, **{name: rival}, **more)
    return records(
        db, "WITH s AS (FROM scorecast.score_hub(?)) FROM scorecast.leaderboard('s', by := 'location')", path
    )


@pytest.mark.parametrize("change", VARIANTS.values(), ids=VARIANTS)
def test_variant(db, tmp_path, change):
    clean = leaderboard(db, tmp_path / "clean")
    assert [row["n"] for row in clean] == [1, 1]
    assert leaderboard(db, tmp_path / "forecast", rival=change(RIVAL)) == clean
    assert leaderboard(db, tmp_path / "truth", oracle=change(ORACLE)) == clean


def test_a_header_without_rows_changes_nothing(db, tmp_path):
    header = {"model-output/c/header.csv": HEADER}
    assert leaderboard(db, tmp_path / "with", **header) == leaderboard(db, tmp_path / "without")


def test_a_hub_with_only_semicolon_files(db, tmp_path):
    path = hub(tmp_path, VARIANTS["decimal commas"](FORECAST))
    assert db.execute("SELECT location, round(wis, 9) FROM scorecast.score_hub(?)", [path]).fetchall() == [("01", 1.98)]


@pytest.mark.parametrize(
    ("separator", "values", "expected"),
    [
        (";", ["1,400", "2,5"], 1.4),
        (";", ["1.400", "2.5"], 1.4),
        (",", ["1.400", "2"], 1.4),
        (";", ["1.400", "2,5"], None),
        (";", ["1.400", "2"], None),
        (";", ["1,400", "2.5"], None),
        ("\t", ["1.400", "2,5"], None),
        ("\t", ["1,400", "2"], None),
        (",", ['"1,400"', "2"], None),
    ],
)
def test_thousands_are_never_taken_for_decimals(db, tmp_path, separator, values, expected):
    truth = "location|value\n01|{}\n02|{}\n".replace("|", separator).format(*values)
    if expected:
        assert scores(db, hub(tmp_path, oracle=truth)) == [(expected,)]
    else:
        with pytest.raises(duckdb.Error, match=r"value is '1.400' in .*oracle-output.csv"):
            scores(db, hub(tmp_path, oracle=truth))
