"""A slice of the FluSight hub and scoringutils' example, against the answers of R's scoringutils."""

import pytest
from support import EXAMPLE_UNIT, UNIT, assert_same_table, one

pytestmark = pytest.mark.usefixtures("real_data")


def skills(path, keys):
    return f"""
        SELECT DISTINCT {", ".join(keys)}, wis_relative_skill AS relative_skill,
            wis_scaled_relative_skill AS scaled_relative_skill
        FROM '{path}'"""


def test_every_row_is_read(db):
    keys = ["model", "reference_date", "target", "output_type"]
    db.execute("CREATE TABLE hub AS FROM scorecast.read_hub('data/hub')")
    assert one(db, "SELECT count(*) FROM hub") == 316_068
    ours = f"SELECT {', '.join(keys)}, count(*) AS rows, sum(value) AS sum_value FROM hub GROUP BY ALL"
    assert_same_table(db, ours, "FROM 'expected/hub/row_counts.csv'", keys)


@pytest.mark.parametrize(("transform", "stem"), [("none", "quantile"), ("log1p", "quantile_log")])
def test_scores_means_and_skill(db, transform, stem):
    db.execute("CREATE TABLE scores AS FROM scorecast.score_hub('data/hub', transform := ?)", [transform])
    stem = f"expected/hub/{stem}"
    assert_same_table(db, "FROM scores WHERE problem IS NULL", f"FROM '{stem}_scores.parquet'", UNIT)
    board = "FROM scorecast.leaderboard('scores', baseline := 'FluSight-baseline', by := {}) WHERE n > 0"
    assert_same_table(db, board.format([]), f"FROM '{stem}_by_model.csv'", ["model"])
    assert_same_table(db, board.format([]), skills(f"{stem}_pairwise.csv", ["model"]), ["model"])
    keys = ["model", "horizon"]
    assert_same_table(db, board.format(["horizon"]), f"FROM '{stem}_by_model_horizon.csv'", keys)
    if transform == "none":
        assert_same_table(db, board.format(["horizon"]), skills(f"{stem}_pairwise_by_horizon.csv", keys), keys)


def test_forecasts_without_truth_are_listed(db):
    keys = ["model", "reference_date", "target", "horizon"]
    db.execute("CREATE TABLE unscored AS FROM scorecast.score_hub('data/hub') WHERE wis IS NULL")
    assert db.sql("SELECT problem, count(*) FROM unscored GROUP BY ALL").fetchall() == [("no observation", 738)]
    ours = f"SELECT {', '.join(keys)}, count(*) AS n FROM unscored GROUP BY ALL"
    assert_same_table(db, ours, "FROM 'expected/hub/quantile_unscored.csv'", keys)


def test_relative_skill_corrects_for_hard_tasks(db):
    db.execute("CREATE TABLE scores AS FROM scorecast.score_hub('data/hub')")
    by_skill = db.sql(
        "SELECT model, rank() OVER (ORDER BY wis) FROM scorecast.leaderboard('scores') ORDER BY relative_skill"
    )
    assert by_skill.fetchall()[0] == ("MDPredict-SIRS", 9)
    # With 16 of 848 tasks, it is too thin to be put first.
    assert one(db, "SELECT model FROM scorecast.leaderboard('scores') LIMIT 1") == "FluSight-ensemble"
    assert one(db, "SELECT model FROM scorecast.leaderboard('scores', min_share := 0) LIMIT 1") == "MDPredict-SIRS"


@pytest.mark.parametrize("file", ["time-series.csv", "target-hospital-admissions.csv"])
def test_other_truth_layouts_score_as_a_plain_join_does(db, file):
    truth = f"data/hub/target-data/{file}"
    rows = f"read_csv('{truth}', nullstr = 'NA', types = {{location: VARCHAR}})"
    latest = {
        "time-series.csv": f"""
            SELECT location, target_end_date, arg_max_null(observation, as_of) AS observed
            FROM {rows} WHERE target = 'wk inc flu hosp' GROUP BY ALL""",
        "target-hospital-admissions.csv": f"SELECT location, date AS target_end_date, value AS observed FROM {rows}",
    }[file]
    theirs = f"""
        SELECT {", ".join(UNIT)},
            avg(2 * ((observed <= value)::INT - output_type_id::DOUBLE) * (value - observed)) AS wis
        FROM scorecast.read_hub('data/hub') LEFT JOIN ({latest}) USING (location, target_end_date)
        WHERE output_type = 'quantile' AND target = 'wk inc flu hosp' GROUP BY ALL"""
    ours = f"FROM scorecast.score_hub('data/hub', truth := '{truth}', target := 'wk inc flu hosp')"
    assert_same_table(db, ours, theirs, UNIT)


def test_scoringutils_example(db):
    db.execute("""
        CREATE VIEW example AS FROM 'data/scoringutils-examples/example_quantile.parquet';
        CREATE TABLE scores AS FROM scorecast.score_quantiles('example')""")
    stem = "expected/examples/quantile"
    assert_same_table(db, "FROM scores WHERE wis IS NOT NULL", f"FROM '{stem}_scores.parquet'", EXAMPLE_UNIT)
    board = "FROM scorecast.leaderboard('scores', baseline := 'EuroCOVIDhub-baseline', by := {})"
    assert_same_table(db, board.format([]), f"FROM '{stem}_by_model.csv'", ["model"])
    assert_same_table(db, board.format([]), skills(f"{stem}_pairwise.csv", ["model"]), ["model"])
    assert_same_table(db, board.format(["horizon"]), f"FROM '{stem}_by_model_horizon.csv'", ["model", "horizon"])
