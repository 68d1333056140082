"""Two made-up tables, against the answers of R. cases/r/make_answers.R says how they were made."""

import pytest
from support import ROOT, assert_same_table

TASK = ["model", "week", "place"]


@pytest.fixture(autouse=True)
def answers(db):
    for path in (ROOT / "tests/cases/r").glob("*.csv"):
        db.execute(f"CREATE TABLE {path.stem} AS FROM read_csv(?)", [str(path)])


def test_quantile_scores(db):
    assert_same_table(db, "FROM scorecast.score_quantiles('quantiles')", "FROM quantile_scores", TASK)


def test_sample_scores(db):
    assert_same_table(db, "FROM scorecast.score_ensembles('samples')", "FROM sample_scores", TASK)


def test_means_and_relative_skill(db):
    board = "FROM scorecast.leaderboard('quantile_scores', baseline := 'baseline')"
    assert_same_table(db, board, "FROM means", ["model"])
    skills = "model, wis_relative_skill AS relative_skill, wis_scaled_relative_skill AS scaled_relative_skill"
    assert_same_table(db, board, f"SELECT DISTINCT {skills} FROM pairwise", ["model"])


def test_pairwise_tests(db):
    ours, values = "FROM scorecast.pairwise('quantile_scores')", ["mean_scores_ratio", "pval", "adj_pval"]
    assert_same_table(db, ours, "FROM pairwise", ["model", "compare_against"], values)


def test_coverage(db):
    ours = "FROM scorecast.coverage('quantiles')"
    assert_same_table(db, ours, "FROM coverage", ["model", "quantile_level"])


def test_diebold_mariano(db):
    ours = """
        SELECT lags, unnest(list_diebold_mariano(list(a.wis), list(b.wis), list(week), lags))
        FROM quantile_scores AS a JOIN quantile_scores AS b USING (week, place), range(3) t(lags)
        WHERE a.model = 'good' AND b.model = 'baseline' AND place = 'north' GROUP BY lags"""
    assert_same_table(db, ours, "FROM diebold_mariano", ["lags"])
