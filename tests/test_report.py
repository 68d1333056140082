"""The report of any table. test_report_numbers.py holds its numbers to the macros."""

import re

import duckdb
import pytest
from pages import assert_shown, page
from support import DEMO, connect, one, records

ROLES = "time_column := 'reference_date', target_time := 'target_end_date', across := ['horizon', 'location']"
NAMES = ["<script>", 'it\'s "x"', "流感模型", "a&amp;b {{ 0 }}", "</title></svg><b>"]


@pytest.fixture
def db(db):
    db.execute("CREATE TABLE quantiles AS FROM scorecast.hub_quantiles($1)", [str(DEMO / "hub")])
    db.execute("CREATE TABLE samples AS FROM scorecast.hub_samples($1)", [str(DEMO / "hub")])
    db.execute("""
        CREATE TABLE scores AS FROM scorecast.score_quantiles('quantiles', transform := 'log1p');
        CREATE TABLE events AS
        SELECT model, day, day % 7 AS weekday, hash(day) % 100 < chance AS observed, chance / divisor AS predicted
        FROM (SELECT day, hash(day, 1) % 100 AS chance FROM range(400) t(day)),
            (VALUES ('a', 100), ('b', 250)) v(model, divisor)""")
    return db


def test_the_parts_come_in_order(db):
    html = page(db, f"report('quantiles', {ROLES})").html
    headings = ["What was evaluated", "The ranking", "Where and when", "Why", "The forecasts", "What to look into"]
    assert re.findall("<h2>(.*?)</h2>", html) == headings


def test_no_baseline_and_no_time_leave_no_empty_column(db):
    shown = page(db, "report('quantiles')")
    assert list(shown.tables[0][0]) == [
        "rank",
        "model",
        "relative skill",
        "mean WIS",
        "scored",
        "share of tasks",
        "win rate",
    ]
    assert "There are no intervals" in shown.text and "time_column :=" in shown.text


def test_samples(db):
    shown = page(db, f"report('samples', kind := 'sample', {ROLES})")
    rows = """(SELECT model, observed, list(predicted) AS members FROM samples
        GROUP BY model, observed, reference_date, horizon, location)"""
    ratios = dict(db.sql(f"SELECT model, spread_error(observed, members).ratio FROM {rows} GROUP BY model").fetchall())
    table = shown.table_with("spread")
    assert_shown([row["ratio"] for row in table], [ratios[row["model"]] for row in table])
    assert "Rank histograms" in shown.text and "PIT" not in shown.html


def test_probabilities(db):
    shown = page(db, "report('events', kind := 'probability', time_column := 'day', across := ['weekday'])")
    parts = "unnest(reliability(observed, predicted)), roc(observed, predicted).auc AS auc"
    expected = records(db, f"FROM (SELECT {parts} FROM events GROUP BY model) ORDER BY score")
    for ours, theirs in {"Brier score": "score", "miscalibration": "miscalibration", "area under ROC": "auc"}.items():
        assert_shown(shown.column(ours), [row[theirs] for row in expected])
    assert re.search(
        "a ranks first of 2 models. .* that of the second, b. .* clearly better than every other", shown.text
    )
    assert all(name in shown.html for name in ["ROC curves", "Murphy curves"])


def test_each_group_is_a_contest(db):
    html = page(db, "report('quantiles', by := ['horizon'], unit := ['reference_date', 'location'])").html
    assert re.findall('"contest">(.*?)</h2>', html) == [f"horizon {horizon}" for horizon in range(4)]


def with_wild_forecasts(db, factor):
    db.execute(f"""
        UPDATE quantiles SET predicted = predicted * {factor}
        WHERE model = 'too-high' AND reference_date = '2025-11-08' AND location = '01'""")
    return page(db, f"report('quantiles', baseline := 'baseline', {ROLES})")


def test_wild_forecasts_that_leave_the_leader_alone_get_no_warning(db):
    assert "First place rests" not in with_wild_forecasts(db, 1e5).text


def test_a_task_that_decides_the_leader_is_named_at_the_top(db):
    # The best model skips the task on which another is wild, so those that have it gain on the best.
    db.execute("""
        CREATE TABLE t AS SELECT model, day, if(model = 'wild' AND day = 7, 1e4, size + day % 3 / 10) AS wis
        FROM (VALUES ('best', 1), ('plain', 1.3), ('wild', 2)) v(model, size), range(60) r(day)
        WHERE (model, day) <> ('best', 7)""")
    shown = page(db, "report('t', kind := 'scores', time_column := 'day')")
    top = shown.text[: shown.text.index("What was evaluated")]
    assert "plain ranks first of 3 models, but only because of 1 task, without which best does" in top
    assert "On day 7, the WIS of wild is 10,000" in top
    ranks = next(shown.column(name) for name in shown.tables[0][0] if "without" in name)
    assert dict(zip(shown.column("model"), ranks, strict=True)) == {"best": "1", "plain": "2", "wild": "3"}


def test_ordinary_classifiers_get_no_warning(db):
    db.execute("""
        CREATE TABLE t AS SELECT model, i, hash(i) % 50 = 0 AS observed,
            if(hash(i, model) % 200 = 0, 0.9, if(observed, 0.7, 1e-4 * k)) AS predicted
        FROM (VALUES ('a', 1), ('b', 2), ('c', 3)) v(model, k), range(5000) r(i)""")
    assert "warning" not in page(db, "report('t', kind := 'probability')").html.split("</style>")[1]


def test_absurd_forecasts_spoil_neither_the_ranks_nor_the_charts(db):
    shown = with_wild_forecasts(db, 1e82)
    assert "Some scores of too-high are absurd" in shown.text and "First place rests" not in shown.text
    assert not re.search(r"\d{13}", shown.text + "".join(shown.tips)) and "0.00" not in shown.column("relative skill")
    # The other models' bars keep their lengths.
    assert max(map(float, re.findall(r'width="([\d.]+)"[^>]*>\s*<title>baseline, \w+:', shown.html))) > 50


@pytest.mark.parametrize(
    ("change", "sentence"),
    [
        ("DELETE FROM quantiles WHERE model <> 'baseline'", "There is only one model, baseline,"),
        ("UPDATE quantiles SET observed = NULL", "0 of 2,112 quantile forecasts were scored"),
        ("DELETE FROM quantiles", "There are no forecasts"),
        (
            "UPDATE quantiles SET predicted = 'inf' WHERE model = 'too-high' AND quantile_level = 0.99",
            "infinite for too-high",
        ),
        ("UPDATE quantiles SET predicted = 'inf'", "infinite for baseline"),
        ("UPDATE quantiles SET predicted = 0, observed = 0", "level with"),
        (
            "UPDATE quantiles SET predicted = 'nan' WHERE model = 'too-high'",
            "1 model with no scored forecast: too-high",
        ),
        ("UPDATE quantiles SET model = NULL WHERE model = 'latecomer'", "Left out for having no model: 192 rows"),
        (
            "UPDATE quantiles SET observed = observed + 1 WHERE model = 'latecomer'",
            "On 174 of the tasks, the models were scored against different",
        ),
        (
            "DELETE FROM quantiles WHERE reference_date <> '2025-12-06'",
            "They need more than one value of reference_date",
        ),
        (
            "DELETE FROM quantiles WHERE reference_date > '2025-11-29'",
            "With only 5 times, it is too early to tell",
        ),
        (
            "DELETE FROM quantiles WHERE model = 'calibrated' AND location <> '01'",
            "not ranked, for having far fewer tasks than the others: calibrated (17%)",
        ),
    ],
)
def test_thin_or_odd_data_is_explained(db, change, sentence):
    db.execute(change)
    shown = page(db, f"report('quantiles', {ROLES})")
    assert sentence in shown.text
    assert not re.search(r"NaN[,\"]|[\" ,]-?inf[\" ,<]", shown.html)


def test_negative_scores_get_differences(db):
    db.execute("CREATE TABLE logs AS SELECT model, day, predicted - 5 AS log_score FROM events")
    shown = page(db, "report('logs', kind := 'scores', metric := 'log_score', baseline := 'a', time_column := 'day')")
    assert_shown(
        shown.column("difference from baseline"),
        [one(db, "SELECT -0.6 * avg(predicted) FROM events WHERE model = 'a'"), 0],
    )


def test_names_stay_text(db):
    db.execute(
        """CREATE TABLE odd AS SELECT name AS model, "<i>", day, observed, predicted, 0.5 AS quantile_level
        FROM (SELECT day, observed::INTEGER AS observed, predicted FROM events WHERE model = 'a' AND day < 9),
            unnest($1) u(name), unnest($1) w("<i>");
        """,
        [NAMES],
    )
    shown = page(db, "report('odd', baseline := $1, title := $1, across := ['<i>'], target_time := 'day')", NAMES[0])
    assert shown.tags.count("script") == 1 and "i" not in shown.tags
    assert sorted(shown.column("model")) == sorted(NAMES)
    assert {f"{name}, {name}: 1.00" for name in NAMES} <= set(shown.tips)


def test_it_fetches_nothing_and_every_chart_is_described(db):
    shown = page(db, f"report('quantiles', baseline := 'baseline', {ROLES})")
    assert {"link", "img", "iframe"}.isdisjoint(shown.tags) and {"src", "href"}.isdisjoint(shown.attributes)
    assert "url(" not in shown.html and shown.html.count("aria-label=") == shown.tags.count("svg") > 20


def test_the_same_input_gives_the_same_bytes():
    rows = """
        SELECT 'team ' || i % 9 AS model, i // 9 % 40 AS week, i // 360 AS place, level AS quantile_level,
            (hash(week, place) % 1000) / 7 AS observed, hash(i) % 700 / 7 + 60 * level AS predicted
        FROM range(90000) t(i), unnest([0.1, 0.5, 0.9]) l(level)"""
    pages = set()
    for threads, order in [(1, "model"), (4, "random()"), (3, "predicted")]:
        with connect(threads=threads) as db:
            db.execute(f"CREATE TABLE t AS {rows} ORDER BY {order}")
            pages.add(
                one(db, "FROM scorecast.report('t', time_column := 'week', target_time := 'week', across := ['place'])")
            )
    assert len(pages) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("'missing', kind := 'cdf'", "kind is 'cdf', but must be one of 'quantile', 'sample'"),
        ("'missing', metric := 'bias'", "metric is 'bias', but must be one of 'wis'"),
        ("'missing', kind := 'scores', transform := 'sqrt'", "transform is given and kind is 'scores'"),
        ("'quantiles', kind := 'sample'", "member names the column 'sample_id'"),
        ("'samples'", ".*give its kind := .*'sample'"),
        ("'percent', kind := 'probability'", ".*percent"),
        ("'quantiles', baseline := 'z'", "baseline is 'z'"),
        (
            "'quantiles', across := ['region']",
            "across is 'region', but must be one of the columns that identify a task",
        ),
        ("'numbered'", "the forecasts are split into single rows by the column 'line'"),
        ("'ranked', kind := 'scores'", ".* kept apart by the column 'place'"),
        ("'twice', kind := 'probability'", "the model 'a' has the task"),
        (
            "'events', kind := 'probability', by := ['day']",
            "by makes more than 100 contests",
        ),
    ],
)
def test_what_would_mislead_is_refused(db, call, message):
    db.execute("""
        CREATE VIEW numbered AS SELECT *, row_number() OVER () AS line FROM quantiles;
        CREATE VIEW ranked AS SELECT *, rank() OVER (ORDER BY wis) AS place FROM scores;
        CREATE VIEW percent AS SELECT * REPLACE (100 * predicted AS predicted) FROM events;
        CREATE VIEW twice AS FROM events UNION ALL FROM events""")
    with pytest.raises(duckdb.InvalidInputException, match=f"report: {message}") as error:
        page(db, f"report({call})")
    assert "_sc_" not in str(error.value).splitlines()[0]


def test_a_leader_with_few_tasks_is_pointed_out(db):
    db.execute("DELETE FROM quantiles WHERE model = 'calibrated' AND location <> '01'")
    assert "calibrated forecast only 17% of the tasks" in page(db, "report('quantiles', min_share := 0)").text


def test_a_model_that_lacks_the_common_levels_is_named(db):
    db.execute("DELETE FROM quantiles WHERE model = 'calibrated' AND quantile_level NOT IN (0.05, 0.5, 0.95)")
    text = page(db, "report('quantiles')").text
    assert "no scored forecast: calibrated" in text and "it lacks the levels [0.01, 0.025, 0.1," in text
    for option in ["metric := 'ae_median'", "levels := [0.05, 0.5, 0.95]"]:
        assert "calibrated ranks first" in page(db, f"report('quantiles', {option})").text


@pytest.mark.parametrize(
    ("score", "said", "not_said"),
    [
        ("if(model = 'a', 0.3::DOUBLE, 0.1::DOUBLE + 0.2::DOUBLE)", "not clearly better than any", "is more than luck"),
        (
            "if(model = 'c' AND t = 0, 'inf'::DOUBLE, k + hash(k, t) % 9 / 9)",
            "cannot be tested against c",
            "100% lower",
        ),
        ("if(model = 'a' AND t = 0, NULL, k - 5 + hash(k, t) % 9 / 9)", "<b>a</b> ranks first of 3", "Not ranked"),
    ],
)
def test_the_answer_claims_only_what_was_tested(db, score, said, not_said):
    models = "(VALUES ('a', 1), ('b', 2), ('c', 3)) v(model, k)"
    db.execute(f"CREATE TABLE t AS SELECT model, t, {score} AS wis FROM {models}, range(30) r(t)")
    html = one(db, "FROM scorecast.report('t', kind := 'scores', baseline := 'c', time_column := 't')")
    assert said in html
    assert not_said not in html


def test_metrics_names_the_score_columns(db):
    db.execute("CREATE VIEW ranked AS SELECT *, rank() OVER (ORDER BY wis) AS place FROM scores")
    shown = page(db, "report('ranked', kind := 'scores', metrics := ['wis', 'place'])")
    assert shown.column("model") == page(db, "report('scores', kind := 'scores')").column("model")


def test_paths_are_ranked_by_the_energy_score(db):
    joint = "joint_across := ['horizon', 'target_end_date']"
    shown = page(db, f"report('samples', kind := 'sample', {joint}, time_column := 'reference_date')")
    scores = f"scorecast.score_ensembles('samples', {joint})"
    expected = dict(db.sql(f"SELECT model, avg(energy_score) FROM {scores} GROUP BY model").fetchall())
    assert_shown(shown.column("mean energy score"), [expected[model] for model in shown.column("model")])
    assert "Multivariate rank histograms" in shown.text and "Kendall diagrams" in shown.text


@pytest.mark.parametrize("pit", ["u", "{'lower': u - 1e-4, 'upper': u + 1e-4}"])
def test_a_column_of_pits_gives_histograms(db, pit):
    db.execute(f"""
        CREATE TABLE t AS SELECT model, i, k + u AS crps, {pit} AS p
        FROM (SELECT *, (i + 0.5) / 100 / k AS u
            FROM (VALUES ('flat', 1), ('high', 2)) v(model, k), range(100) r(i))""")
    shown = page(db, "report('t', kind := 'scores', metric := 'crps', pit := 'p')")
    densities = [float(tip.split()[-1]) for tip in shown.tips if "density" in tip]
    assert densities == [1] * 10 + [2] * 5 + [0] * 5
    assert "So its forecasts were too high" in shown.views["high"].text
    assert "no sign that it leans" in shown.views["flat"].text


def test_the_band_of_chance_allows_for_tasks_that_move_together(db):
    db.execute("""
        CREATE TABLE t AS SELECT 'a' AS model, id, copy, 1 + hash(id, copy) % 9 AS crps, (id + 0.5) / 100 AS p
        FROM range(100) a(id), range(25) b(copy)""")

    def reach(more):
        tips = page(db, f"report('t', kind := 'scores', metric := 'crps', pit := 'p'{more})").tips
        return next(float(tip.split()[-1]) for tip in tips if tip.startswith("chance alone")) - 1

    # A bin's density has the standard error sqrt(9 / n), and 25 copies of a task are worth one.
    assert (reach(""), reach(", cluster := 'id'")) == pytest.approx((1.96 * 0.06, 1.98 * 0.3), abs=0.01)


def test_every_model_has_its_own_view(db):
    db.execute("UPDATE quantiles SET predicted = NULL WHERE model = 'calibrated'")
    views = page(db, f"report('quantiles', baseline := 'baseline', min_share := 0.75, {ROLES})").views
    assert views.keys() == {model for (model,) in db.sql("SELECT DISTINCT model FROM quantiles").fetchall()}
    assert "none of its forecasts has a score" in views["calibrated"].text
    assert "less than min_share" in views["latecomer"].text
    assert "So its forecasts were too high" in views["too-high"].text and views["too-high"].column("task")


def test_an_unobserved_round_leaves_the_earlier_fans(db):
    def intervals():
        return sum("interval" in tip for tip in page(db, f"report('quantiles', {ROLES})").tips)

    before = intervals()
    db.execute("UPDATE quantiles SET observed = NULL WHERE target_end_date > '2026-01-20'")
    assert intervals() == before > 0


def test_an_interval_has_its_own_order(db):
    db.execute(
        "CREATE TABLE t AS SELECT model, day, to_hours([6, 48, 120][day % 3 + 1]) AS lead, predicted FROM events"
    )
    tips = page(db, "report('t', kind := 'scores', metric := 'predicted', across := ['lead'])").tips
    assert [int(re.search(r"\d+", tip)[0]) for tip in tips if tip.startswith("a, ")] == [6, 48, 120]


def test_a_misdated_round_does_not_make_a_series_of_each_horizon(db):
    db.execute(
        "UPDATE quantiles SET target_end_date = target_end_date - 7 "
        "WHERE model = 'too-high' AND reference_date = '2025-12-06'"
    )
    assert 'data-series-name="location"' in page(db, f"report('quantiles', {ROLES})").html
