import json
import re
import subprocess
import sys

import duckdb
import pytest
from hubs import FORECAST, TASK_IDS, forecasts, hub, model_task, tasks_json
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


@pytest.mark.parametrize("version", ["2.0.0", "1.5.6", "1.4.5"])
def test_every_macro_gives_the_same_on_an_older_duckdb(db, version):
    listed = db.sql("SELECT example FROM scorecast.functions() WHERE kind = 'macro'").fetchall()
    examples = [example.replace("'hub'", f"'{DEMO}/hub'") for (example,) in listed]
    # Each column as one number: its length as text, or else its value.
    total = "sum(coalesce(try_cast(COLUMNS(*)::VARCHAR AS DOUBLE), len(COLUMNS(*)::VARCHAR)))"
    queries = [f"SELECT [UNPACK(COLUMNS(*))] FROM (SELECT {total} FROM ({example}))" for example in examples]
    assert agrees(on_old_duckdb(version, *queries), [one(db, query) for query in queries])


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

    @pytest.mark.parametrize("shape", ["named rounds", "half steps", "an id called model"])
    def test_a_hub_that_its_configuration_shapes_needs_the_argument_that_the_error_gives(
        self, db, tmp_path, version, shape
    ):
        if shape == "named rounds":
            files = {f"model-output/a/{name}-a.csv": FORECAST for name in ["early", "late"]}
            path = hub(tmp_path, None, **files, **tasks_json(model_task(TASK_IDS), names=["early", "late"]))
        else:
            name, values = ("horizon", [0.5, 1]) if shape == "half steps" else ("model", ["x", "y"])
            truth = f"{name},value\n{values[0]},6\n{values[1]},20\n"
            path = hub(tmp_path, forecasts(name, *values), truth, **tasks_json(model_task({name: values})))
        rows = f"SELECT list(t::VARCHAR ORDER BY t::VARCHAR) FROM scorecast.score_hub('{path}'{{}}) t"
        [argument] = re.findall(
            r"give (task_ids := .*\]), or use DuckDB 2.0", on_old_duckdb(version, rows.format(""))[0]
        )
        expected = one(db, rows.format(""))
        assert (
            on_old_duckdb(version, rows.format(f", {argument}"))
            == [expected]
            == [one(db, rows.format(f", {argument}"))]
        )

    def test_another_output_folder_is_refused(self, tmp_path, version):
        admin = {"hub-config/admin.json": json.dumps({"model_output_dir": "forecasts"})}
        for files in [{}, {"model-output/b/x.csv": FORECAST}]:
            path = hub(tmp_path, None, **{"forecasts/a/x.csv": FORECAST}, **admin, **files)
            assert (
                "before 2.0 can read forecasts only from"
                in on_old_duckdb(version, f"FROM scorecast.score_hub('{path}')")[0]
            )

    def test_access_settings_hold(self, version):
        [refusal] = on_old_duckdb(version, f"SET enable_external_access = false; FROM scorecast.read_hub('{DEMO}/hub')")
        assert "Permission Error" in refusal
