"""surface.txt lists the public surface, so that no change to it goes unnoticed. One that users can notice needs an
entry in CHANGELOG.md too."""

import duckdb
from support import DEMO, ROOT, records


def surface(db):
    for entry in records(db, "FROM scorecast.functions()"):
        for signature in entry["signature"].splitlines():
            yield f"{entry['kind']} {signature}"
        if entry["kind"] == "macro":
            columns = db.sql(entry["example"])
            yield f"columns of {entry['name']}: {', '.join(columns.columns)}"


def test_the_public_surface_is_pinned(db, monkeypatch):
    monkeypatch.chdir(DEMO)
    assert sorted(surface(db)) == sorted((ROOT / "tests/surface.txt").read_text().splitlines())


def test_every_registered_function_is_listed(db):
    public = """SELECT function_name, function_type FROM duckdb_functions()
        WHERE schema_name = 'main' AND function_name[1] <> '_'"""
    added = set(db.sql(public).fetchall()) - set(duckdb.sql(public).fetchall())
    assert {(name,) for name, _ in added} | {("functions",)} == set(
        db.sql("SELECT name FROM scorecast.functions()").fetchall()
    )
