import json
import subprocess
import sys

import duckdb
import pytest
from support import DEMO, EXTENSION, ROOT, agrees, connect, one

WIS = "SELECT list_wis(10, [1, 4, 6, 9, 15], [0.05, 0.25, 0.5, 0.75, 0.95])"


def saved(path):
    with duckdb.connect(str(path)) as connection:
        connection.execute("CREATE TABLE t AS SELECT 10 AS observed, 6 AS predicted, 0.5 AS quantile_level")
    return path


@pytest.mark.parametrize("read_only", [True, False])
def test_loading_twice_leaves_the_file_as_it_was(tmp_path, read_only):
    path = saved(tmp_path / "mine.duckdb")
    before = path.read_bytes()
    with connect(path, read_only) as db:
        db.load_extension(str(EXTENSION))
        assert one(db.cursor(), "SELECT wis FROM scorecast.score_quantiles('t')") == 4
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]
    # Another process can open it, so no connection of ours still holds the lock.
    subprocess.run([sys.executable, "-c", f"import duckdb; duckdb.connect({str(path)!r})"], check=True)


def test_a_database_named_scorecast(tmp_path):
    with connect(saved(tmp_path / "scorecast.duckdb")) as db:
        assert one(db, "SELECT wis FROM scorecast_macros.score_quantiles('t')") == 4


OLD_DRIVER = """
import json, sys, duckdb, support
db = support.connect()
def answer(sql):
    try:
        return support.one(db, sql)
    except duckdb.Error as error:
        return str(error)
print(json.dumps([duckdb.__version__, *map(answer, sys.argv[1:])], default=str))
"""


def on_old_duckdb(version, *queries):
    environment = {"PYTHONPATH": f"{ROOT}/build/duckdb-{version}:{ROOT}/tests"}
    output = subprocess.check_output([sys.executable, "-c", OLD_DRIVER, *queries], env=environment)
    running, *answers = json.loads(output)
    assert running == version
    return answers


def test_every_macro_gives_the_same_on_2_0_0(db):
    listed = db.sql("SELECT example FROM scorecast.functions() WHERE kind = 'macro'").fetchall()
    examples = [example.replace("'hub'", f"'{DEMO}/hub'") for (example,) in listed]
    # Each column as one number: its length as text, or else its value.
    total = "sum(coalesce(try_cast(COLUMNS(*)::VARCHAR AS DOUBLE), len(COLUMNS(*)::VARCHAR)))"
    queries = [f"SELECT [UNPACK(COLUMNS(*))] FROM (SELECT {total} FROM ({example}))" for example in examples]
    assert agrees(on_old_duckdb("2.0.0", *queries), [one(db, query) for query in queries])


@pytest.mark.parametrize("version", ["1.5.6", "1.4.5"])
class TestOldDuckDb:
    def test_every_scalar_gives_what_it_does_on_2_0(self, db, version):
        listed = db.sql("SELECT example FROM scorecast.functions() WHERE kind = 'scalar'").fetchall()
        queries = [WIS, *(example for (example,) in listed)]
        assert on_old_duckdb(version, *queries) == [one(db, query) for query in queries]

    def test_aggregates_refuse_in_every_shape(self, version):
        rows = "FROM (SELECT i % 7 AS g, i::DOUBLE AS x, 0.5 AS t FROM range(5000) r(i))"
        calls = ["wis(1, x, t)", "wis(1, x, t ORDER BY x)", "wis(DISTINCT 1, x, t)"]
        windows = ["", "PARTITION BY g", "ORDER BY x", "ORDER BY x ROWS 3 PRECEDING", "ROWS UNBOUNDED PRECEDING"]
        queries = [f"SELECT {call} {rows} {grouping}" for call in calls for grouping in ["", "GROUP BY g"]]
        queries += [f"SELECT wis(1, x, t) OVER ({window}) {rows}" for window in windows]
        for answer in on_old_duckdb(version, *queries):
            assert "wis: this aggregate needs DuckDB 2.0" in answer
            assert "list_wis" in answer

    def test_hub_macros_say_what_they_need(self, db, version):
        count = "SELECT count(*) FROM scorecast.functions()"
        listed, refusal = on_old_duckdb(version, count, "FROM scorecast.score_hub('hub', transform := 'sqrt')")
        assert listed == one(db, count)
        assert "score_hub: this macro needs DuckDB 2.0" in refusal
