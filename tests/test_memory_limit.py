"""At memory_limit, writing a result gives DuckDB's own error. Each case has a process of its own, in case it aborts."""

import subprocess

import pytest
from support import CLI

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
