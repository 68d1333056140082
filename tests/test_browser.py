"""A large report in headless Chromium, used as its readers would: by mouse, keyboard and finger."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT, connect, one

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
AXE = ROOT / "build/script-tools/node_modules/axe-core/axe.min.js"
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
pytestmark = [
    pytest.mark.skipif(not CHROMIUM, reason="skipped, as there is no chromium on the PATH"),
    pytest.mark.xdist_group("browser"),
]

# Two targets of 24 models and 20 places. One model has one absurd forecast.
SEASON = """
    CREATE TABLE season AS
    SELECT 'University_of_Somewhere-model' || m AS model, target, DATE '2024-11-23' + 7 * week::INTEGER AS round,
        horizon, place, round + 7 * horizon::INTEGER AS date, level AS quantile_level,
        50 + hash(date, place) % 100 AS observed,
        if(m + week + place + horizon = 0, 9e8,
            observed + (hash(m, round, place) % 41 - 20.0) * (1 + m / 20) + 40 * (level - 0.5)) AS predicted
    FROM range(24) a(m), range(14) b(week), range(20) c(place), range(2) d(horizon),
        unnest(['cases', 'deaths']) e(target), unnest([0.05, 0.25, 0.5, 0.75, 0.95]) f(level)"""
REPORT = """FROM scorecast.report('season', baseline := 'University_of_Somewhere-model15', by := ['target'],
    time_column := 'round', target_time := 'date', across := ['horizon', 'place'])"""

MODEL = "University_of_Somewhere-model7"


@pytest.fixture(scope="module")
def db():
    with connect() as db:
        yield db.execute(SEASON)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture(scope="module")
def address(db, tmp_path_factory):
    path = tmp_path_factory.mktemp("browser") / "report.html"
    path.write_text(one(db, REPORT), encoding="utf-8")
    return path.as_uri()


@pytest.fixture
def visit(browser, address):
    pages, errors = [], []

    def open_page(view="", address=address, **settings):
        pages.append(browser.new_page(**{"viewport": {"width": 1280, "height": 800}, **settings}))
        pages[-1].on("pageerror", lambda error: errors.append(error))
        pages[-1].goto(f"{address}#{view}")
        return pages[-1]

    yield open_page
    for page in pages:
        page.close()
    assert not errors


def ranking(page):
    return page.locator("section:visible table.ranking")


def column(page, name):
    index = ranking(page).locator("th").all_text_contents().index(name)
    return ranking(page).locator(f"td:nth-child({index + 1})").all_text_contents()


def is_on_screen(page, element):
    box, size = element.bounding_box(), page.viewport_size
    return box["x"] >= 0 and box["x"] + box["width"] <= size["width"] and box["y"] + box["height"] <= size["height"]


def test_the_address_holds_the_view(visit):
    page = visit()
    page.get_by_role("button", name="deaths").click()
    ranking(page).get_by_role("button", name="mean WIS").click()
    ranking(page).get_by_role("button", name=MODEL).click()
    page.locator(".own-view:visible").get_by_label("place").select_option("3")
    page.reload()
    for shown in [page, visit(page.url.split("#")[1])]:
        expect(shown.locator("h2:visible")).to_contain_text("deaths")
        expect(shown.locator(".own-view:visible h3")).to_have_text(MODEL)
        expect(shown.locator(".own-view:visible").get_by_label("place")).to_have_value("3")
        expect(ranking(shown).locator("[aria-sort=ascending]")).to_have_text("mean WIS")
    page.go_back()
    page.go_back()
    expect(page.locator(".own-view:visible")).to_have_count(0)
    expect(page.locator("h2:visible")).to_contain_text("deaths")


def test_a_model_s_drawn_forecasts_are_its_own(visit, db):
    page = visit(f"model={MODEL}&place=3&ahead={7 * 86400}")
    tips = page.locator(".fans figure").first.locator("title").all_text_contents()
    drawn = {
        tip[:10]: [float(n) for n in re.findall(r"-?[\d.]+(?![\d%])", tip[11:])] for tip in tips if "median" in tip
    }
    rows = f"""SELECT date::VARCHAR, any_value(observed), list(predicted ORDER BY quantile_level) FROM season
        WHERE model = '{MODEL}' AND target = 'cases' AND place = 3 AND horizon = 1 GROUP BY date"""
    expected = {day: [seen, *(own[i] for i in [2, 1, 3, 0, 4])] for day, seen, own in db.sql(rows).fetchall()}
    assert drawn == {day: pytest.approx(values, abs=0.51) for day, values in expected.items()}
    expect(page.locator(".fans figcaption").last).to_contain_text("(the baseline)")


def test_the_keyboard_reaches_everything_in_order(visit):
    page, reached = visit(), []
    for _ in range(45):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.textContent"))
    wanted = [reached.index(name) for name in ["target deaths", "rank", "mean WIS", *column(page, "model")]]
    assert wanted == sorted(wanted)
    ranking(page).get_by_role("button", name="mean WIS").press("Enter")
    page.keyboard.press("PageDown")
    page.wait_for_function("scrollY > 100")
    ranking(page).get_by_role("button", name=MODEL).press("Enter")
    expect(page.locator(".own-view:visible h3")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator(".chosen")).to_have_count(0)


@pytest.mark.parametrize("sort", ["verdict", "-verdict"])
def test_blanks_come_last(visit, sort):
    verdicts = column(visit(f"sort={sort}"), "verdict")
    assert verdicts == [*sorted(verdicts[:-1], reverse=sort[0] == "-"), "\N{EN DASH}"]


def test_on_a_desk_the_ranking_fits(visit):
    page = visit()
    assert is_on_screen(page, ranking(page).locator("tbody tr").first)


def test_on_a_phone(visit):
    page = visit(**PHONE)
    assert is_on_screen(page, page.locator(".answer:visible"))
    skill = ranking(page).get_by_role("button", name="relative skill")
    skill.scroll_into_view_if_needed()
    assert is_on_screen(page, skill)
    ranking(page).evaluate("table => table.parentNode.scrollLeft = 999")
    assert is_on_screen(page, ranking(page).get_by_role("button", name="model", exact=True))
    ranking(page).get_by_role("button", name=MODEL).tap()
    page.locator(".fans rect").nth(5).tap()
    expect(page.get_by_role("status")).to_contain_text("observed")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.skipif(not AXE.exists(), reason="skipped, as `make lint` has not installed axe-core")
@pytest.mark.parametrize("settings", [{"color_scheme": "dark"}, PHONE])
def test_axe_finds_nothing(visit, db, tmp_path, settings):
    # The checker takes minutes over a large page, or over the marks inside charts.
    small = "WITH season AS (FROM main.season WHERE model[-2:] IN ('l7', '15') AND place < 2) "
    (tmp_path / "small.html").write_text(one(db, small + REPORT), encoding="utf-8")
    page = visit(f"model={MODEL}", (tmp_path / "small.html").as_uri(), **settings)
    page.evaluate("document.querySelectorAll('svg[role=img]').forEach((chart) => chart.replaceChildren())")
    page.add_style_tag(content="* { content-visibility: visible !important }")
    page.add_script_tag(path=AXE)
    found = page.evaluate("axe.run({ resultTypes: ['violations'] })")["violations"]
    assert [(rule["id"], rule["nodes"][0]["html"][:200]) for rule in found] == []


def test_without_its_script_every_contest_shows(visit):
    assert visit(java_script_enabled=False).locator("table.ranking:visible").count() == 2
