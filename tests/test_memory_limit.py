"""Work keeps to memory_limit, or gives an error. Each case has a process of its own, in case it aborts."""

import subprocess
import sys

import pytest
from support import CLI, EXTENSION, ROOT

MODELS = "WITH s AS (SELECT 'model-' || m AS model, task, 1 + m + task AS wis FROM range(700) a(m), range(2) b(task))"
BINS = "[{lower: i / 2000, upper: (i + 1) / 2000, density: 1} FOR i IN range(2000)]"
CELLS = "range(30) x(a), range(30) y(b), range(100) t(g)"
QUERIES = {
    "an aggregate's list": (
        100,
        "SELECT sum(len(h)) FROM (SELECT pit_histogram(0.5, 100000) h FROM range(60) t(g) GROUP BY g)",
    ),
    "an aggregate's text": (10, f"SELECT plot_heatmap(a::VARCHAR, b, a) FROM {CELLS} GROUP BY g"),
    "a scalar's list": (1, "SELECT copula_sample('gumbel', [2], 100, i) FROM range(2048) t(i)"),
    "a scalar's text": (10, f"SELECT plot_histogram({BINS}, g::VARCHAR) FROM range(100) t(g)"),
    "a macro": (20, f"{MODELS} SELECT count(pval) FROM scorecast.pairwise('s')"),
}


@pytest.mark.parametrize("name", QUERIES)
def test_the_connection_outlives_the_error(name):
    megabytes, sql = QUERIES[name]
    script = f""".bail off
        SET memory_limit = '{megabytes}MB'; SET threads = 1;
        {sql};
        RESET memory_limit;
        SELECT 'usable' WHERE crps_normal(0, 0, 1) > 0;"""
    run = subprocess.run([*CLI, "-list"], input=script, capture_output=True, text=True)
    assert "Out of Memory Error" in run.stderr
    assert run.returncode >= 0 and run.stdout.endswith("usable\n")


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="skipped, as this is not Linux")
GROUPS = "SELECT 'm' || m AS model, g, (1 + hash(m, g) % 999)::DOUBLE AS wis FROM range({}) a(m), range({}) b(g)"
ROWS = (
    "SELECT i // {0} AS task, 1 AS observed, (i % {0} + 1) / ({0} + 1) AS id, i % 97 AS predicted FROM range({1}) t(i)"
)


def megabytes(*arguments):
    return float(subprocess.check_output([sys.executable, ROOT / "benches/memory.py", EXTENSION, *arguments]))


@on_linux
@pytest.mark.parametrize(
    ("source", "query"),
    [
        (GROUPS.format(300, 500), """scorecast.leaderboard('s', "by" := ['g'])"""),
        (GROUPS.format(30, 1000), """scorecast.pairwise('s', "by" := ['g'])"""),
        (ROWS.format(10, 2_000_000), "scorecast.score_ensembles('s', member := 'id')"),
    ],
    ids=["leaderboard", "pairwise", "score_ensembles"],
)
def test_many_small_groups_keep_to_the_limit(source, query):
    sql = f"SET threads = 1; SET memory_limit = '150MB'; WITH s AS ({source}) SELECT max(hash(t)) FROM {query} t"
    assert megabytes("peak", sql) < 1.5 * 150 + 50


@on_linux
@pytest.mark.parametrize("call", ["score_ensembles('s', member := 'id'{})", "score_quantiles('s', level := 'id'{})"])
@pytest.mark.parametrize("unit", ["", ", unit := ['task']"])
def test_a_macro_that_is_cut_short_leaks_nothing(call, unit):
    # A leak would be over a megabyte each time.
    sql = f"WITH s AS ({ROWS.format(40, 200_000)}) FROM scorecast.{call.format(unit)} LIMIT 5"
    assert megabytes("growth", sql) < 15


@on_linux
@pytest.mark.parametrize(
    "sql",
    [
        "SELECT crps_ensemble(1, i) FROM range(4000000000) t(i)",
        "SELECT sum(s) FROM (SELECT crps_ensemble(1, i) AS s FROM range(4000000000) t(i) GROUP BY i % 20000)",
    ],
    ids=["one large group", "many groups"],
)
def test_a_process_that_may_grow_no_further_gets_an_error(sql):
    script = f".bail off\nSET threads = 1;\n{sql};\nSELECT 'usable' WHERE crps_normal(0, 0, 1) > 0;"
    capped = ["sh", "-c", 'ulimit -v 1200000 && exec "$@"', "sh", *CLI, "-list"]
    run = subprocess.run(capped, input=script, capture_output=True, text=True)
    assert "crps_ensemble: the process is nearly out of memory" in run.stderr
    assert run.returncode >= 0 and run.stdout.endswith("usable\n")
