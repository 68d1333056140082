import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

import duckdb
import pytest
from hubs import FORECAST, HEADER, ORACLE, QUANTILES, TASK, hub, rows
from support import one, run_examples

NAMES = ["<script>", 'it\'s "x"', "流感模型", "a&amp;b {0}"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_the_copy_statement_writes_a_whole_page(tmp_path):
    run_examples("report", REPORT=tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text()
    assert html.startswith("<!DOCTYPE html>") and html.endswith("</html>\n")
    page = Page(html)
    assert (page.tags.count("svg"), page.tags.count("h2")) == (9, 7)
    assert "990 of 1,080 quantile forecasts were scored" in html
    assert {"script", "link", "img"}.isdisjoint(page.tags) and {"src", "href"}.isdisjoint(page.attributes)


def test_names_stay_text(db, tmp_path):
    path = hub(tmp_path / "<b>", **{f"model-output/{name}/x.csv": FORECAST for name in NAMES})
    page = Page(one(db, "FROM scorecast.hub_report(?, baseline := ?)", path, NAMES[0]))
    assert {"script", "b"}.isdisjoint(page.tags)
    # In the leaderboard, three charts, a caption, and twice in the heat map of similarity.
    assert [page.texts.count(name) for name in NAMES] == [7] * len(NAMES)


@pytest.mark.parametrize(
    "chart",
    [
        "plot_histogram([], $1)",
        "plot_kendall([{w: 0, observed: 0, predicted: 0}], $1)",
        "plot_coverage($1, 50, 0.4)",
        "plot_wis($1, 1, 2, 3)",
        "plot_heatmap($1, 'b', 1)",
        "plot_heatmap($1, 3, 1)",
    ],
)
def test_a_chart_is_well_formed_with_any_text(db, chart):
    svg = ElementTree.fromstring(one(db, f"SELECT {chart}", '</text><x a="\x01&'))
    assert '</text><x a=" &' in [text.strip() for text in svg.itertext()]


def test_bad_forecasts_are_accounted_for(db, tmp_path):
    bad = f"{HEADER}\n{rows()}{rows(quantiles={0.5: 6})}{rows(TASK[:-1] + '9')}"
    crossing = f"{HEADER}\n{rows(quantiles={**QUANTILES, 0.25: 7})}"
    path = hub(tmp_path, **{"model-output/b/x.csv": bad, "model-output/c/x.csv": crossing})
    texts = Page(one(db, "FROM scorecast.hub_report(?, transform := 'log1p')", path)).texts
    account = [text[:14] for text in texts[texts.index("problem") + 1 :] if text]
    assert account == [
        *["b", "1", "no", "level 0.5 is r"],
        *["b", "1", "no", "no observation"],
        *["c", "1", "yes", "quantiles cros"],
    ]


def test_one_model_and_no_horizon(db, tmp_path):
    path = hub(tmp_path, FORECAST.replace("horizon", "step"))
    assert Page(one(db, "FROM scorecast.hub_report(?)", path)).texts.count("Nothing to show.") == 3
    with pytest.raises(duckdb.Error, match="hub_report: baseline is 'z'"):
        one(db, "FROM scorecast.hub_report(?, baseline := 'z')", path)


def test_models_that_share_no_task(db, tmp_path):
    other = {"model-output/b/x.csv": FORECAST.replace(",01,", ",02,")}
    path = hub(tmp_path, oracle=ORACLE + "hosp,2025-01-11,02,quantile,NA,3\n", **other)
    assert "2 of 2 quantile forecasts were scored" in one(db, "FROM scorecast.hub_report(?)", path)


def test_each_target_is_its_own_contest(db, tmp_path):
    # By its admissions alone, a is far better than b. Pooled with them, its shares would not count at all.
    def forecast(admissions, share):
        return f"{HEADER}\n{rows(quantiles={0.5: admissions})}{rows(TASK.replace('hosp', '<share>'), {0.5: share})}"

    more = {"model-output/b/x.csv": forecast(19, 0.11) + rows("2025-01-04,peak,NA,NA,01")}
    path = hub(tmp_path, forecast(11, 0.14), ORACLE + "<share>,2025-01-11,01,quantile,NA,0.1\n", **more)
    page = Page(one(db, "FROM scorecast.hub_report(?, baseline := 'b')", path))
    texts = [text for text in page.texts if text]

    def leader(target):
        return texts[texts.index("90% coverage", texts.index(target)) + 1 :][:5]

    assert leader("hosp") == ["a", "1", "0", "0.33", "0.11"]
    assert leader("<share>") == ["b", "1", "0", "0.50", "1.00"]
    # A target with no score has only its account.
    assert texts[texts.index("peak") + 1 :][:2] == ["0 of 1 forecasts were scored.", "What was not scored, and why"]
    assert (page.tags.count("h2"), page.tags.count("h3")) == (3, 15)


def test_a_page_for_each_transform(db, tmp_path):
    pages = "SELECT list(html ORDER BY t) FROM unnest(['none', 'sqrt']) u(t), scorecast.hub_report(?, transform := t)"
    natural, roots = one(db, pages, hub(tmp_path))
    assert "Transform: none." in natural and "Transform: sqrt." in roots
    with pytest.raises(duckdb.Error, match="hub_report: transform is 'cube'"):
        one(db, "FROM scorecast.hub_report(?, transform := 'cube')", hub(tmp_path, FORECAST.replace(",15", ",x")))
