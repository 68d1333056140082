"""A large report in headless Chromium: its layout on a desk and on a phone, and its script."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest
from support import connect, one

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="skipped, as there is no chromium on the PATH")

# Two targets of 48 models and 53 places. One model has one absurd forecast.
SEASON = """
    CREATE TABLE season AS
    SELECT 'University_of_Somewhere-model' || m AS model, target, DATE '2024-11-23' + 7 * week::INTEGER AS round,
        horizon, place, round + 7 * horizon::INTEGER AS date, level AS quantile_level,
        50 + hash(date, place) % 100 AS observed,
        if(m + week + place + horizon = 0, 9e8,
            observed + (hash(m, round, place) % 41 - 20.0) * (1 + m / 20) + 40 * (level - 0.5)) AS predicted
    FROM range(48) a(m), range(14) b(week), range(53) c(place), range(2) d(horizon),
        unnest(['cases', 'deaths']) e(target), unnest([0.05, 0.25, 0.5, 0.75, 0.95]) f(level)"""
REPORT = """FROM scorecast.report('season', baseline := 'University_of_Somewhere-model30', by := ['target'],
    time_column := 'round', target_time := 'date', across := ['horizon', 'place'])"""

# It runs after the page's own script, and leaves its findings in the title of the page that frames this one.
PROBE = """
    const table = document.querySelector("table.ranking");
    const names = () => [...table.querySelectorAll("td.name")].map((cell) => cell.textContent);
    const visible = () => [...document.querySelectorAll("section")].map((section) => section.offsetHeight > 0);
    const found = {
        overflow: document.documentElement.scrollWidth - innerWidth, height: document.body.scrollHeight,
        table_overflow: table.offsetWidth - table.parentNode.clientWidth,
        first_row: table.tBodies[0].rows[0].getBoundingClientRect().bottom, ranked: names(), visible: visible(),
    };
    const head = [...table.querySelectorAll("th")].find((cell) => cell.textContent === "mean WIS");
    head.click();
    head.click();
    found.worst = names()[0];
    table.tBodies[0].rows[3].click();
    const rows = [...document.querySelectorAll("g[data-model]")].filter((row) => getComputedStyle(row).opacity === "1");
    found.highlighted = [...new Set(rows.map((row) => row.dataset.model))];
    found.clicked = names()[3];
    document.querySelectorAll("nav button")[1]?.click();
    found.switched = visible();
    parent.document.title = JSON.stringify(found);"""


@pytest.fixture(scope="module")
def report():
    with connect() as db:
        db.execute(SEASON)
        return one(db, REPORT)


def opened(report, width, folder):
    """A frame gives the page its width, since a window cannot be as narrow as a phone."""
    framed = html.escape(f"{report}<script>{PROBE}</script>")
    (folder / "page.html").write_text(
        f'<meta charset="utf-8"><iframe width="{width}" height="800" srcdoc="{framed}"></iframe>'
    )
    quiet = ["--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        CHROMIUM,
        "--headless",
        *quiet,
        *as_root,
        f"--user-data-dir={folder}",
        "--dump-dom",
        (folder / "page.html").as_uri(),
    ]
    printed = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout
    return json.loads(re.search("<title>(.*?)</title>", printed)[1])


def test_on_a_desk(report, tmp_path):
    found = opened(report, 1280, tmp_path)
    assert len(report.encode()) < 3_000_000
    assert (
        found["overflow"] <= 0 and found["table_overflow"] <= 0 and found["first_row"] < 800 and found["height"] < 7_500
    )
    assert (found["visible"], found["switched"]) == ([True, False], [False, True])
    assert found["worst"] == found["ranked"][-1] == "University_of_Somewhere-model0"
    assert found["highlighted"] == [found["clicked"]]


def test_on_a_phone(report, tmp_path):
    assert opened(report, 360, tmp_path)["overflow"] <= 0


def test_without_its_script_every_contest_shows(report, tmp_path):
    assert opened(re.sub("(?s)<script>.*</script>", "", report), 1280, tmp_path)["visible"] == [True, True]
