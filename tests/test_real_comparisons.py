"""Comparisons and calibration, against the answers of R's scoringutils and covidHubUtils."""

import math

import duckdb
import pytest
from support import UNIT, assert_same_table, one

pytestmark = pytest.mark.usefixtures("real_data")

QUANTILES = {
    "hub": "scorecast.hub_quantiles('data/hub')",
    "examples": "'data/scoringutils-examples/example_quantile.parquet'",
}
TESTS = ["mean_scores_ratio", "pval", "adj_pval"]
PAIR = ["model", "compare_against"]


def relative(db, ours, theirs, keys, tolerance):
    """The logarithms agree, so that tiny p-values count as much as large ones."""
    logs = f"SELECT {', '.join(keys)}, {', '.join(f'ln({name}::DOUBLE + 1e-300) AS {name}' for name in TESTS)} FROM "
    assert_same_table(db, logs + ours, logs + theirs, keys, tolerance=tolerance)


@pytest.mark.parametrize(
    ("stem", "metric", "by"),
    [
        ("hub/quantile", "wis", []),
        ("hub/quantile", "wis", ["horizon"]),
        ("hub/quantile_log", "wis", []),
        ("hub/sample", "crps", []),
        ("examples/quantile", "wis", []),
        ("examples/sample_discrete", "crps", []),
        ("examples/binary", "brier_score", []),
        ("examples/ordinal", "rps", []),
        ("examples/point", "ae_point", []),
    ],
)
def test_pairwise_from_r_s_scores(db, stem, metric, by):
    ours = f"scorecast.pairwise('expected/{stem}_scores.parquet', metric := '{metric}', by := {by})"
    relative(db, ours, f"'expected/{stem}_pairwise{'_by_horizon' * len(by)}.csv'", PAIR + by, 1e-11)


@pytest.mark.parametrize("name", QUANTILES)
def test_from_our_scores(db, name):
    db.execute(f"CREATE TABLE q AS FROM {QUANTILES[name]}; CREATE TABLE s AS FROM scorecast.score_quantiles('q')")
    stem = f"expected/{name}/quantile"
    pairs = f"scorecast.pairwise('s') a JOIN '{stem}_pairwise.csv' b USING (model, compare_against)"
    assert one(db, f"SELECT max(abs(a.pval / b.pval - 1)) FROM {pairs}") < 0.02
    coverage = f"FROM '{stem}_coverage_by_model.csv'"
    assert_same_table(db, "FROM scorecast.coverage('q')", coverage, ["model", "quantile_level"])
    # R puts an observation that equals a quantile into the bin below it, where we spread it.
    db.execute(
        "CREATE VIEW untied AS SELECT * REPLACE (nextafter(observed::DOUBLE, '-inf'::DOUBLE) AS observed) FROM q"
    )
    ours = "SELECT *, round((lower + upper) / 2, 9) AS mid FROM scorecast.quantile_pit('untied')"
    assert_same_table(db, ours, f"FROM '{stem}_pit_by_model.csv'", ["model", "mid"], ["density"])


def test_cramer_distances(db):
    task = ", ".join(UNIT[1:])
    db.execute(f"""
        CREATE TABLE q AS FROM {QUANTILES["hub"]} WHERE observed IS NOT NULL;
        CREATE VIEW r AS FROM 'expected/hub/cramer_per_forecast.parquet';
        CREATE TABLE pairs AS
        SELECT a.model AS model_a, b.model AS model_b, {task},
            least(count(DISTINCT a.predicted), count(DISTINCT b.predicted)) < 23 AS tied,
            cramer_distance(a.predicted, b.predicted, quantile_level, 'wis') AS approximation1,
            cramer_distance(a.predicted, b.predicted, quantile_level, 'step') AS approximation2,
            cramer_distance(a.predicted, b.predicted, quantile_level, 'left') AS left_sided_riemann,
            cramer_distance(a.predicted, b.predicted, quantile_level, 'trapezoid') AS trapezoid_riemann
        FROM q a JOIN q b USING ({task}, quantile_level) WHERE a.model < b.model GROUP BY ALL""")
    keys = ["model_a", "model_b", *UNIT[1:]]
    assert one(db, "SELECT count(*) FROM pairs") == 10_759
    assert_same_table(db, "FROM pairs", "FROM r", keys, ["approximation1", "approximation2"])
    untied = "FROM pairs WHERE NOT tied"
    assert_same_table(db, untied, f"FROM r SEMI JOIN ({untied}) USING ({', '.join(keys)})", keys)
    means = "SELECT model_a, model_b, n, approximation1 AS cramer_distance FROM 'expected/hub/cramer_by_pair.csv'"
    assert_same_table(db, "FROM scorecast.similarity('q', method := 'WIS')", means, keys[:2])


def test_a_leaderboard_of_some_metrics_has_r_s_skills(db):
    ours = "FROM scorecast.leaderboard('expected/hub/quantile_scores.parquet', metrics := ['wis', 'ae_median'])"
    theirs = """
        SELECT model, geomean(mean_scores_ratio::DOUBLE) AS relative_skill
        FROM 'expected/hub/quantile_pairwise.csv' WHERE try_cast(mean_scores_ratio AS DOUBLE) > 0 GROUP BY model"""
    assert_same_table(db, ours, theirs, ["model"])


def test_infinite_log_scores_leave_the_others_ranked(db):
    db.execute("CREATE TABLE s AS FROM scorecast.score_hub('data/hub', output_type := 'pmf') WHERE log_score NOT NULL")
    skills = dict(
        db.sql("SELECT model, relative_skill FROM scorecast.leaderboard('s', metric := 'log_score')").fetchall()
    )
    ratio = one(
        db,
        f"""
        SELECT sum(a.log_score) / sum(b.log_score) FROM s a JOIN s b USING ({", ".join(UNIT[1:])})
        WHERE a.model = 'FluSight-ensemble' AND b.model = 'CU-ensemble'""",
    )
    finite = {"FluSight-ensemble": ratio**0.5, "CU-ensemble": ratio**-0.5}
    assert skills == pytest.approx({**finite, "PSI-PROF": math.inf, "UMass-trends_ensemble": math.inf})


def test_a_benchmark_s_other_scores_are_named(db):
    with pytest.raises(duckdb.InvalidInputException, match="kept apart by the columns 'SQL', 'WQL'"):
        db.execute("FROM scorecast.leaderboard('data/demand/fev_bench.csv', metric := 'MASE', model := 'model_name')")


def test_filling_with_the_baseline(db):
    ours = """WITH s AS (FROM scorecast.score_hub('data/hub') WHERE wis IS NOT NULL)
        FROM scorecast.leaderboard('s', baseline := 'FluSight-baseline', missing := 'baseline')"""
    assert_same_table(db, ours, "FROM 'expected/hub/quantile_imputed_baseline_by_model.csv'", ["model"])
