"""Samples and categories, against the answers of R's scoringutils and hubEvals."""

import pytest
from support import EXAMPLE_UNIT, UNIT, assert_same_table, one

pytestmark = pytest.mark.usefixtures("real_data")

EXAMPLES = "data/scoringutils-examples/example_{}.parquet"
EXPECTED = "expected/examples/{}_scores.parquet"


def assert_same_samples(db, expected, keys):
    """R's log score is infinite where ours is NULL or sums in log space, and its DSS where ours is NULL."""
    db.execute(f"CREATE VIEW r AS FROM '{expected}'")
    assert_same_table(db, "FROM scores WHERE crps IS NOT NULL", "SELECT * EXCLUDE (log_score, dss) FROM r", keys)
    for name, usable in [("dss", "isfinite(dss)"), ("log_score", "abs(log_score) < 700")]:
        theirs = f"SELECT {', '.join(keys)}, {name} FROM r WHERE {usable}"
        assert_same_table(db, f"FROM scores SEMI JOIN ({theirs}) USING ({', '.join(keys)})", theirs, keys)
    assert one(db, "SELECT count(*) FROM scores WHERE (dss + log_score IS NULL) <> (problem IS NOT NULL)") == 0


def test_hub_samples(db):
    db.execute("CREATE TABLE scores AS FROM scorecast.score_hub('data/hub', output_type := 'sample')")
    assert_same_samples(db, "expected/hub/sample_scores.parquet", UNIT)
    skills = "SELECT DISTINCT model, crps_relative_skill AS relative_skill FROM 'expected/hub/sample_pairwise.csv'"
    assert_same_table(db, "FROM scorecast.leaderboard('scores', metric := 'crps')", skills, ["model"])


@pytest.mark.parametrize("name", ["sample_continuous", "sample_discrete"])
def test_example_samples(db, name):
    db.execute(f"CREATE TABLE scores AS FROM scorecast.score_ensembles('{EXAMPLES.format(name)}')")
    assert_same_samples(db, EXPECTED.format(name), EXAMPLE_UNIT)


def test_hub_sample_paths(db):
    db.execute("CREATE TABLE samples AS FROM scorecast.hub_samples('data/hub')")
    keys = ["model", "reference_date", "target", "location"]
    for source in ["score_hub('data/hub', output_type := 'sample'", "score_ensembles('samples'"]:
        ours = f"FROM scorecast.{source}, joint_across := ['horizon'])"
        assert_same_table(db, ours, "FROM 'expected/hub/sample_joint_scores.parquet'", keys)


def test_hub_categories(db):
    db.execute("CREATE TABLE scores AS FROM scorecast.score_hub('data/hub', output_type := 'pmf')")
    theirs = "SELECT * EXCLUDE (prob_sum) RENAME (rps_unchecked AS rps) FROM 'expected/hub/pmf_scores.parquet'"
    assert_same_table(db, "FROM scores WHERE problem IS NULL", theirs, UNIT)
    means = "SELECT model, n, log_score, rps_unchecked AS rps FROM 'expected/hub/pmf_by_model.csv'"
    assert_same_table(db, "FROM scorecast.leaderboard('scores', metric := 'rps') WHERE n > 0", means, ["model"])


def test_example_vectors(db):
    ours = f"""
        SELECT model, ".mv_group_id", energy_score(y, x) AS energy_score, variogram_score(y, x) AS variogram_score
        FROM (
            SELECT model, ".mv_group_id", list(observed ORDER BY location) AS y, list(predicted ORDER BY location) AS x
            FROM '{EXAMPLES.format("multivariate_sample")}' WHERE model IS NOT NULL
            GROUP BY model, ".mv_group_id", sample_id
        ) GROUP BY ALL"""
    theirs = f"FROM '{EXPECTED.format('multivariate_sample')}'"
    assert_same_table(db, ours, theirs, ["model", ".mv_group_id"], ["energy_score", "variogram_score"])


def test_example_events(db):
    ours = f"""
        SELECT *, brier_score(observed = '1', predicted) AS brier_score,
            logs_binary(observed::INTEGER, predicted) AS log_score
        FROM '{EXAMPLES.format("binary")}' WHERE model IS NOT NULL"""
    assert_same_table(db, ours, f"FROM '{EXPECTED.format('binary')}'", EXAMPLE_UNIT)


@pytest.mark.parametrize("name", ["nominal", "ordinal"])
def test_example_categories(db, name):
    ours = f"""
        SELECT *, rps(observed, labels, chances) AS rps, logs_categorical(observed, labels, chances) AS log_score
        FROM (
            SELECT * EXCLUDE (predicted_label, predicted), ['low', 'medium', 'high'] AS labels,
                list(predicted ORDER BY list_position(['low', 'medium', 'high'], predicted_label)) AS chances
            FROM '{EXAMPLES.format(name)}' WHERE model IS NOT NULL GROUP BY ALL
        )"""
    assert_same_table(db, ours, f"FROM '{EXPECTED.format(name)}'", EXAMPLE_UNIT)
