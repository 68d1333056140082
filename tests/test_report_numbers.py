"""Each number on a page is the one that a macro gives, and the macros have their own tests."""

import re

import pytest
from pages import assert_shown, page
from support import DEMO, one, records

ROLES = "time_column := 'reference_date', target_time := 'target_end_date', across := ['horizon', 'location']"
MODELS = ["baseline", "calibrated", "latecomer", "overconfident", "too-high"]
RANKING = {
    "rank": "rank",
    "ratio to baseline": "ratio",
    "balanced ratio": "balanced_ratio",
    "relative skill": "relative_skill",
    "mean WIS": "score",
    "scored": "n",
    "share of tasks": "share",
    "win rate": "win_rate",
    "clearly beats": "beats",
    "clearly loses to": "beaten_by",
}


@pytest.fixture
def db(db):
    """Rounded quantiles often equal the observation, which is where two PITs could differ."""
    rounded = "round(predicted / 20) AS predicted, round(observed / 20) AS observed"
    hub = f"scorecast.hub_quantiles('{DEMO}/hub')"
    db.execute(f"CREATE TABLE quantiles AS SELECT * REPLACE ({rounded}) FROM {hub} WHERE observed IS NOT NULL")
    db.execute("CREATE TABLE scores AS FROM scorecast.score_quantiles('quantiles', transform := 'log1p')")
    return db


@pytest.fixture
def shown(db):
    return page(db, f"report('quantiles', baseline := 'baseline', transform := 'log1p', {ROLES})")


@pytest.mark.parametrize(
    "rules",
    [
        "min_share := NULL",
        "min_share := 0",
        "min_share := 0.75",
        "missing := 'worst'",
        "missing := 'baseline', confidence := 0.8",
        "lags := 1, confidence := 0.99",
    ],
)
@pytest.mark.parametrize(
    "source",
    ["'quantiles', transform := 'log1p'", "'quantiles', transform := 'log', shift := 1", "'scores', kind := 'scores'"],
)
def test_the_table_is_that_of_ranking(db, source, rules):
    shown = page(db, f"report({source}, {ROLES}, baseline := 'baseline', {rules})")
    ranked = records(db, f"FROM scorecast.ranking('scores', 'reference_date', baseline := 'baseline', {rules})")
    assert shown.column("model") == [row["model"] for row in ranked]
    for ours, theirs in RANKING.items():
        assert_shown(shown.column(ours), [row[theirs] for row in ranked])
    percent = re.search(r"confidence := 0\.(\d+)|$", rules)[1] or "95"
    for interval, row in zip(shown.column(f"{percent:0<2}% interval"), ranked, strict=True):
        if row["model"] != "baseline" and row["balanced_lower"] is not None:
            assert_shown(interval.split(" to "), [row["balanced_lower"], row["balanced_upper"]])
    assert shown.column("verdict") == [row["verdict"] or "\N{EN DASH}" for row in ranked]
    assert ("less than 75% of the tasks: latecomer (38%)" in shown.text) == ("0.75" in rules)


def test_the_rounds_won_are_those_of_compare(db, shown):
    pairs = """SELECT model, times_won || ' of ' || n_times FROM scorecast.compare('scores', 'reference_date')
        WHERE compare_against = 'baseline'"""
    won = dict(db.sql(pairs).fetchall())
    assert shown.column("times won") == [won.get(model, "\N{EN DASH}") for model in shown.column("model")]
    assert f"the better of the two in {won['calibrated']} times" in shown.text


def test_clusters_and_weights_reach_the_page(db):
    db.execute("CREATE VIEW weighted AS SELECT *, location::INTEGER ** 2 AS size FROM quantiles")
    db.execute("CREATE VIEW weighted_scores AS FROM scorecast.score_quantiles('weighted')")
    rules = "baseline := 'baseline', cluster := 'location', weight := 'size'"
    shown = page(db, f"report('weighted', {rules}, across := 'horizon')")
    ranked = records(db, f"FROM scorecast.ranking('weighted_scores', NULL, {rules})")
    for ours in ["ratio to baseline", "mean WIS", "win rate", "clearly beats"]:
        assert_shown(shown.column(ours), [row[RANKING[ours]] for row in ranked])
    assert_shown(shown.column("95% interval")[0].split(" to "), [ranked[0]["ratio_lower"], ranked[0]["ratio_upper"]])
    assert "of 6 clusters" in shown.text and "Each task counts by its size" in shown.text
    ratios = """SELECT model, horizon, ratio
        FROM scorecast.compare('weighted_scores', NULL, by := 'horizon', weight := 'size')
        WHERE compare_against = 'baseline'"""
    assert {f"{model}, {value}: {ratio:.2f}" for model, value, ratio in db.sql(ratios).fetchall()} <= set(shown.tips)
    coverage = "SELECT interval_coverage FROM scorecast.coverage('weighted', weight := 'size')"
    [tip] = [tip for tip in shown.tips if tip.startswith("too-high, 50%: ")]
    assert_shown([tip.split()[-1]], [one(db, f"{coverage} WHERE model = 'too-high' AND quantile_level = 0.25")])


@pytest.mark.parametrize("column", ["horizon", "location"])
def test_each_breakdown_is_that_of_compare(db, shown, column):
    ratios = f"""SELECT model, {column}, ratio FROM scorecast.compare('scores', NULL, by := ['{column}'])
        WHERE compare_against = 'baseline'"""
    expected = {f"{model}, {value}: {ratio:.2f}" for model, value, ratio in db.sql(ratios).fetchall()}
    assert len(expected) > 12 and expected <= set(shown.tips)


def test_the_parts_are_the_leaderboard_s_over_the_baseline_s_score(db, shown):
    for model in MODELS:
        db.execute(f"""CREATE OR REPLACE TABLE shared AS
            FROM scores SEMI JOIN (FROM scores WHERE model = '{model}') USING (reference_date, horizon, location)""")
        means = {row["model"]: row for row in records(db, "FROM scorecast.leaderboard('shared')")}
        for part in ["overprediction", "underprediction", "dispersion"]:
            [tip] = [tip for tip in shown.tips if tip.startswith(f"{model}, {part}: ")]
            assert_shown([tip.split(": ")[1]], [means[model][part] / means["baseline"]["wis"]])


def test_the_coverage_is_that_of_coverage(db, shown):
    rows = db.sql("""SELECT model, interval_range, interval_coverage FROM scorecast.coverage('quantiles')
        WHERE quantile_level < 0.5""").fetchall()
    tips = dict(tip.rsplit(": ", 1) for tip in shown.tips if ": " in tip)
    assert len(rows) == 55
    assert_shown([tips[f"{model}, {width:g}%"] for model, width, _ in rows], [row[2] for row in rows])


def test_the_histograms_are_those_of_quantile_pit(db, shown):
    assert one(db, "SELECT avg((predicted = observed)::INTEGER) FROM quantiles") > 0.1
    tenths = """SELECT model, list(density ORDER BY tenth) FROM (
        SELECT model, floor((lower + upper) * 5) AS tenth, sum(density * (upper - lower)) * 10 AS density
        FROM scorecast.quantile_pit('quantiles') GROUP BY ALL) GROUP BY model"""
    densities = dict(db.sql(tenths).fetchall())
    bars = [tip.split()[-1] for tip in shown.tips if re.match(r"[\d.]+ to [\d.]+: ", tip)]
    assert_shown(bars, [density for model in shown.column("model") for density in densities[model]])


def test_the_likeness_is_that_of_similarity_over_the_pair_s_score(db, shown):
    db.execute("CREATE TABLE fans AS FROM quantiles WHERE quantile_level IN (0.05, 0.25, 0.5, 0.75, 0.95)")
    for row in shown.table_with("other model"):
        a, b = sorted([row["model"], row["other model"]])
        distance = f"""SELECT cramer_distance FROM scorecast.similarity('fans', transform := 'log1p')
            WHERE model_a = '{a}' AND model_b = '{b}'"""
        score = f"""SELECT avg(a.wis + b.wis) / 2 FROM scores a JOIN scores b USING (reference_date, horizon, location)
            WHERE a.model = '{a}' AND b.model = '{b}'"""
        assert_shown([row["distance"]], [one(db, distance) / one(db, score)])


def test_the_worst_forecasts_have_their_own_scores(db, shown):
    for row in shown.table_with("task"):
        task = " AND ".join("{} = '{}'".format(*cell.split(" ")) for cell in row["task"].split(", "))
        assert_shown([row["WIS"]], [one(db, f"SELECT wis FROM scores WHERE model = '{row['model']}' AND {task}")])
