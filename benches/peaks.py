"""The most memory that large jobs take under a `memory_limit`, and what repeats leak. Each has a process of its own."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb
import hub
import models
from timing import judged

LARGE_HUB = Path("build/bench/large-hub")
MEANS_HUB = Path("build/bench/means-hub")
GROUPS = "CREATE TABLE s AS SELECT m AS model, g, 1.0 + hash(m, g) % 999 AS wis FROM range({}) a(m), range({}) b(g)"
MEMBERS = """CREATE VIEW e AS
    SELECT i // {0} AS task, task % 7 AS observed, i % {0} AS sample_id, hash(i) % 999 AS predicted
    FROM range({1}) t(i)"""
QUANTILES = """SELECT sum(s) FROM (
    SELECT quantile_metrics(i // {0} % 100, i % {0}, {1}).wis AS s
    FROM range(100000000 // {0} * {0}) t(i) GROUP BY i // {0})"""
ENERGY = "SELECT sum(s) FROM (SELECT energy_score([observed, 1], [predicted, sample_id]) AS s FROM e GROUP BY task)"
BILLION = """
    WITH quantiles AS (
        SELECT i // 23 % 50 AS model, i // 1150 AS task, (i % 23 + 1) / 25 + 0.02 AS quantile_level,
            hash(task) % 100 AS observed, hash(model, task) % (50 + model) + 90 * quantile_level AS predicted
        FROM range(1000000900) t(i)
    ),
    scores AS (SELECT model, task, wis FROM scorecast.score_quantiles('quantiles'))
    SELECT if(sum(n) = 43478300, 0, error('forecasts are missing')) FROM scorecast.leaderboard('scores')"""


def all_of(call: str) -> str:
    return f"SELECT max(hash(t)) FROM scorecast.{call} t"


# Each job's limit in megabytes, and its SQL.
JOBS = {
    "`quantile_metrics`, 100M rows, 23 levels": (1000, QUANTILES.format(23, "(i % 23 + 1) / 25 + 0.02")),
    "the same with the levels k/24": (1000, QUANTILES.format(23, "(i % 23 + 1) / 24")),
    "the same with the 99 percentiles": (1000, QUANTILES.format(99, "(i % 99 + 1) / 100")),
    "`energy_score`, 500,000 forecasts of 10 members by 2": (300, f"{MEMBERS.format(10, 5_000_000)}; {ENERGY}"),
    "`score_ensembles`, the same in one dimension": (
        200,
        MEMBERS.format(10, 5_000_000) + "; " + all_of("score_ensembles('e')"),
    ),
    "`leaderboard`, 300 models in 3,000 groups": (
        300,
        GROUPS.format(300, 3000) + "; " + all_of("leaderboard('s', by := ['g'])"),
    ),
    "`pairwise`, 30 models in 5,000 groups": (
        300,
        GROUPS.format(30, 5000) + "; " + all_of("pairwise('s', by := ['g'])"),
    ),
    "`ranking`, 100 models by 20,000 tasks": (500, models.SCORES + "; " + all_of("ranking('scores', 'task')")),
    "`score_hub`, 20M rows": (1000, all_of(f"score_hub('{LARGE_HUB}')")),
    "`hub_report`, the same": (1000, all_of(f"hub_report('{LARGE_HUB}')")),
    "`score_hub`, 1.9M means, each a task of its own": (1000, all_of(f"score_hub('{MEANS_HUB}', 'mean')")),
    "`report`, 12 contests of 500 models": (
        300,
        GROUPS.format(500, 480)
        + "; CREATE VIEW t AS SELECT *, g % 12 AS contest FROM s; "
        + all_of("report('t', kind := 'scores', by := 'contest', time_column := 'g')"),
    ),
}


def megabytes(*arguments: str) -> float:
    script = Path(__file__).with_name("memory.py")
    return float(subprocess.check_output([sys.executable, script, sys.argv[1], *arguments]))


def peaks(jobs: dict[str, tuple[int, str]]) -> Iterator[str]:
    yield from ["| job | `memory_limit` | peak | target | time |", "|---|---|---|---|---|"]
    for job, (limit, sql) in jobs.items():
        start, most = time.perf_counter(), 1.5 * limit + 50
        peak = megabytes("peak", f"SET memory_limit = '{limit}MB'; {sql}")
        target = judged(f"{most:,.0f} MB", peak <= most)
        yield f"| {job} | {limit:,} MB | {peak:,.0f} MB | {target} | {time.perf_counter() - start:.0f} s |"


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    hub.write_hub(connection, LARGE_HUB, locations=730)
    hub.write_means(connection, MEANS_HUB, rounds=127)
    yield from peaks(JOBS)
    cut_short = MEMBERS.format(1000, 1_000_000).replace("CREATE", "CREATE OR REPLACE")
    leaks = {
        "100 repeats of `GROUP BY ... LIMIT 1`, with all aggregates": megabytes("limit", "100"),
        "100 repeats of a failing query, with all aggregates": megabytes("error", "100"),
        "30 repeats of `score_ensembles(...) LIMIT 5`, with 1,000 members": megabytes(
            "growth", f"{cut_short}; FROM scorecast.score_ensembles('e') LIMIT 5"
        ),
    }
    yield from ["", "| job | growth | target |", "|---|---|---|"]
    for job, growth in leaks.items():
        yield f"| {job} | {round(growth)} MB | {judged('8 MB', growth <= 8)} |"


def billion(_: duckdb.DuckDBPyConnection) -> Iterator[str]:
    return peaks({"1 billion quantile rows of 50 models, to a leaderboard": (2000, BILLION)})
