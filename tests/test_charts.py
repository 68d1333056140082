import html
import importlib
import re
import xml.etree.ElementTree as ElementTree

import duckdb
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from support import ROOT, one

SVG = "{http://www.w3.org/2000/svg}"
ROWS = "FROM (SELECT i, 'team ' || i % 2 AS model, DATE '2025-01-04' + 7 * i::INTEGER AS day FROM range(8) t(i))"

# Each aggregate's arguments, and a tooltip that it must have.
AGGREGATES = [
    ("plot_ranking", ["i::VARCHAR", "(1 + i) / 4", "nullif(i, 0) / 4", "i"], "3, 1.00 (0.750 to 3.00)"),
    ("plot_lines", ["model", "i", "i / 4"], "team 1, 3: 0.750"),
    ("plot_lines", ["model", "day", "i"], "team 1, 2025-01-11: 1"),
    ("plot_lines", ["model", "day + INTERVAL 6 HOUR", "day"], "team 0, 2025-01-04 06:00:00: 2025-01-04"),
    ("plot_lines", ["model", "to_timestamp(i * 86400)", "i"], "team 1, 1970-01-02: 1"),
    (
        "plot_forecast",
        ["DATE '2025-01-04' + i::INTEGER // 2", "0.1 + i % 2 * 0.8", "i", "nullif(i // 2, 3)"],
        "80% interval",
    ),
    ("plot_forecast", ["i", "if(i > 3, 0.5, NULL)", "i", "i"], "observed, 2: 2"),
    ("plot_coverage", ["model", "10 * i", "i / 8"], "40: 50"),
    ("plot_wis", ["i::VARCHAR", "i", "1", "2"], "5, overprediction: 5.00"),
    ("plot_heatmap", ["model", "day", "i"], "team 1, 2025-01-11: 1.00"),
    ("plot_heatmap", ["day", "i % 2", "i"], "2025-01-11, 1: 1.00"),
]


def texts(svg, tag):
    return [element.text for element in ElementTree.fromstring(svg).iter(SVG + tag)]


@pytest.mark.parametrize(("name", "arguments", "tip"), AGGREGATES)
def test_a_chart_of_rows_has_tooltips_in_any_order_and_from_lists(db, name, arguments, tip):
    svg = one(db, f"SELECT {name}({', '.join(arguments)}) {ROWS}")
    assert tip in texts(svg, "title") and ElementTree.fromstring(svg).get("aria-label")
    lists = ", ".join(f"list({argument} ORDER BY i DESC)" for argument in arguments)
    assert one(db, f"SELECT list_{name}({lists}) {ROWS}") == svg


@pytest.mark.parametrize(
    ("chart", "tip"),
    [
        ("plot_reliability(reliability(i % 2, i / 10))", "0.100: 0.500"),
        ("plot_roc(roc(i % 2, i / 10))", "area under the curve 0.625, 0: 0.250"),
        ("plot_murphy(murphy(i % 2, i / 10, 1))", "0.500: 0.438"),
        ("plot_histogram(rank_histogram(1 + i % 2, 1))", "0 to 0.5: density 1.00"),
    ],
)
def test_a_chart_of_a_result(db, chart, tip):
    svg = one(db, f"SELECT {chart} {ROWS}")
    assert tip in texts(svg, "title") and "PIT" not in svg


@pytest.mark.parametrize(
    "chart",
    [
        "plot_histogram([], $1)",
        "plot_kendall([{w: 0, observed: 0, predicted: 0}], $1)",
        "plot_coverage($1, 50, 0.4)",
        "plot_wis($1, 1, 2, 3)",
        "plot_heatmap($1, 'b', 1)",
        "plot_heatmap($1, 3, 1)",
        "plot_ranking($1, 1, NULL, NULL)",
        "plot_lines($1, 1, 1)",
        "plot_forecast(1, 0.5, 1, 1, $1)",
    ],
)
def test_a_chart_is_well_formed_with_any_text(db, chart):
    assert '</text><x a=" &' in texts(one(db, f"SELECT {chart}", '</text><x a="\x01&'), "text")


def test_an_outlier_does_not_flatten_a_chart(db):
    labels = texts(one(db, f"SELECT plot_lines('', day, if(i = 4, 9e84, i)) {ROWS}"), "text")
    assert {"0", "6"} <= set(labels) and not any("e" in label for label in labels)


@pytest.mark.parametrize(
    ("chart", "message"),
    [
        ("plot_lines('a', 1, i)", "plot_lines: the series 'a' has several rows where x is 1"),
        ("plot_forecast(1, 0.5, i, 3)", "plot_forecast: there are several forecasts where time is 1"),
        ("plot_forecast(1, i / 8, i, i)", "plot_forecast: there are several observations where time is 1"),
        ("plot_forecast(i, 90, i, i)", "plot_forecast: level is 90"),
        ("plot_ranking(model, 1, 0, 2)", "plot_ranking: a model has several rows"),
    ],
)
def test_rows_that_would_be_drawn_over_each_other_are_refused(db, chart, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        one(db, f"SELECT {chart} {ROWS}")


def test_show_displays_a_chart_as_it_is_and_a_report_in_a_frame(db, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "python")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    show, _ = importlib.import_module("scorecast").show, InteractiveShell.instance()
    chart = one(db, "SELECT plot_wis('a', 1, 2, 3)")
    report = one(db, "WITH s AS (SELECT 'a' AS model, 1 AS wis) FROM scorecast.report('s', kind := 'scores')")
    with capture_output() as captured:
        show(chart)
        show(report)
    first, second = (output.data["text/html"] for output in captured.outputs)
    assert first == chart and second.startswith("<iframe") and f'srcdoc="{html.escape(report)}"' in second
    with pytest.raises(ValueError, match=r"scorecast.show: text is .* .fetchone\(\)\[0\]"):
        show((chart,))


def test_a_fan_makes_room_for_a_forecast_that_rises_beyond_the_observations(db):
    call = "plot_forecast(i, l, 10 + 10 * i + 6 * (l - 0.5), if(i < 5, 10 + 10 * i, NULL))"
    assert ">100<" in one(db, f"SELECT {call} FROM range(10) t(i), unnest([0.05, 0.5, 0.95]) u(l)").replace("\n", "")


def test_a_ranking_names_a_model_that_has_no_ratio(db):
    assert "unranked" in one(db, "SELECT list_plot_ranking(['a', 'unranked'], [0.8, NULL], [0.7, NULL], [0.9, NULL])")


@pytest.mark.parametrize(("name", "arguments", "_"), AGGREGATES)
def test_no_rows_give_a_chart_that_says_so(db, name, arguments, _):
    assert texts(one(db, f"SELECT {name}({', '.join(arguments)}) {ROWS} WHERE false"), "text")


@pytest.mark.parametrize(
    ("x", "y", "has", "lacks"),
    [
        ("i", "273 + i / 10", "273.1", "^$"),
        ("2020 + i", "i", "2021", r"20\d\d\.5|2,02"),
        ("DATE '2025-01-04' + i::INTEGER", "i", "2025-01-05", "12:00"),
        ("to_days(i::INTEGER)", "i", "1 d", "86"),
    ],
)
def test_ticks_suit_their_values(db, x, y, has, lacks):
    labels = texts(one(db, f"SELECT plot_lines('a', {x}, {y}) FROM range(3) t(i)"), "text")
    assert any(has in label for label in labels) and not any(re.search(lacks, label) for label in labels)


@pytest.mark.parametrize("rows", ["i, nullif(i, 4) FROM range(9) t(i)", "i, i FROM range(20) t(i) WHERE i // 5 <> 2"])
def test_a_line_stops_at_a_null_or_a_gap(db, rows):
    svg = one(db, f"SELECT plot_lines('a', x, y) FROM (SELECT {rows}) t(x, y)")
    lines = [line.get("points") for line in ElementTree.fromstring(svg).iterfind(f".//{SVG}polyline[@stroke-width]")]
    assert sum(len(points.split()) > 2 for points in lines) == 2


def test_every_clipped_value_is_marked(db):
    svg = one(db, "SELECT plot_lines('a', i, if(i = 250, 1e4, 10 + i % 3)) FROM range(500) t(i)")
    assert any("10,000" in text for text in texts(svg, "title") + texts(svg, "text"))


def test_a_model_with_a_null_keeps_its_row(db):
    svg = one(db, "SELECT plot_wis(i::VARCHAR || 'th', nullif(i, 5), 1, 1) FROM range(4, 7) t(i)")
    assert {"4th", "5th", "6th"} <= set(texts(svg, "text"))


def test_long_names_stay_apart(db):
    svg = one(db, "SELECT plot_wis(repeat('a', 90) || i || repeat('b', 90), 1, 1, 1) FROM range(3) t(i)")
    assert len({text for text in texts(svg, "text") if text.startswith("aaa")}) == 3
