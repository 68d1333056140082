"""What the page says of many series, where a frame is not as tidy as a library's own."""

import pytest
from pages import page


@pytest.fixture
def db(db):
    """40 series that rise by 1 at each step. Each model's errors are a multiple of `error`, which is a sine."""
    db.execute("""
        CREATE TABLE history AS SELECT 's' || s AS unique_id, ds, ds::DOUBLE AS y FROM range(40) a(s), range(30) b(ds);
        CREATE TABLE cv AS
        SELECT * EXCLUDE (error), y + error AS good, y + 1.2 * error AS fair, y + 2 * error AS poor
        FROM (SELECT *, sin(7 * ds + unique_id[2:]::INTEGER) AS error FROM history WHERE ds >= 20)""")
    return db


def top(shown):
    return shown.text[: shown.text.index("What was evaluated")]


def add_interval(db, model, width, reach):
    db.execute(f"""
        CREATE OR REPLACE TABLE cv AS
        SELECT *, {model} - {reach} AS "{model}-lo-{width}", {model} + {reach} AS "{model}-hi-{width}" FROM cv""")


def test_a_series_that_decides_the_leader_is_named(db):
    assert "First place rests" not in page(db, "series_report('cv', 'history')").text
    db.execute("UPDATE cv SET good = y + 30, fair = y + 20, poor = y + 40 WHERE unique_id = 's7'")
    said = top(page(db, "series_report('cv', 'history')"))
    assert "fair ranks first of 3 models, but only because of 1 series, without which good does" in said
    assert "First place rests on 1 series of 40" in said and "On unique_id s7, the MASE of good is 30" in said


def test_so_is_one_that_drowns_the_others(db):
    # With s7, which is nearly all of each total, the two leaders are level. Without it, good leads by a twentieth.
    db.execute("UPDATE cv SET fair = y + 1.05 * (good - y)")
    db.execute("UPDATE cv SET good = y + 303, fair = y + 300, poor = y + 300 WHERE unique_id = 's7'")
    assert "only because of 1 series, without which good does" in top(page(db, "series_report('cv', 'history')"))


def test_a_leader_s_failures_and_a_model_with_no_score_are_in_the_answer(db):
    db.execute("UPDATE cv SET poor = 'NaN', good = if(unique_id IN ('s1', 's2'), NULL, good)")
    said = top(page(db, "series_report('cv', 'history')"))
    assert "good ranks first of the 2 that can be ranked. But 20 of its forecasts could not be scored" in said
    assert "every other ranked model. No forecast of poor could be scored." in said


def test_a_model_with_fewer_intervals_stays_in_the_contest(db):
    for model, width in [("good", 80), ("fair", 80), ("poor", 80), ("fair", 95), ("poor", 95)]:
        add_interval(db, model, width, width / 50)
    assert "good ranks first of 3 models. Overall, its MASE" in top(page(db, "series_report('cv', 'history')"))


def test_intervals_alone_show_nothing_of_what_lies_between_them(db):
    # Both intervals of `good` hold every observation.
    for model, width in [(model, width) for model in ["good", "fair", "poor"] for width in [80, 95]]:
        add_interval(db, model, width, width / 70)
    shown = page(db, "series_report('cv', 'history')")
    assert "0.1 to 0.9: density 1.25" in shown.tips and not any(tip.startswith("0.4 to 0.5") for tip in shown.tips)
    assert "below the middle" not in shown.views["good"].text
    assert "too wide" in shown.views["good"].text


def test_an_inner_interval_of_the_wrong_width_is_named(db):
    # Of the errors sin(x), 95% are within sin(0.95 pi / 2).
    add_interval(db, "good", 95, 0.9969)
    add_interval(db, "good", 80, 0.5)
    said = page(db, "series_report('cv', 'history', models := ['good'])").views["good"].text
    assert "within its central 80% interval 3" in said and "too narrow" in said
