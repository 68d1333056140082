"""The command, and the guide to a hub's week."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from hubs import FORECAST, ORACLE, hub, model_task, tasks_json
from support import DEMO, EXTENSION, ROOT, blocks, one

HUB = str(DEMO / "hub")
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "python"), "SCORECAST_EXTENSION": str(EXTENSION)}


@pytest.fixture
def run(tmp_path):
    def run(*words, **more):
        command = [sys.executable, "-m", "scorecast", *map(str, words)]
        done = subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, encoding="utf-8", **more)
        return done.returncode, done.stdout, done.stderr

    return run


def test_help_and_version(run):
    assert re.fullmatch(r"scorecast \d+\.\d+\.\d+, on DuckDB .*\n", run("--version")[1])
    assert "--exclude-locations" in run("report", "--help")[1]


def test_the_guide_s_ranking(run, tmp_path):
    (tmp_path / "hub").symlink_to(HUB)
    status, printed, _ = run(*shlex.split(blocks("week", "sh")[0])[1:])
    assert status == 0 and f"```text\n{printed}```" in (ROOT / "docs/week.md").read_text()


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_a_ranking_as_a_file(run, db, tmp_path, ending):
    assert run("rank", HUB, "-o", f"it's.{ending}", "--models", "baseline", "--models", "too-high")[0] == 0
    assert one(db, f"SELECT list(model) FROM read_{ending}(?)", str(tmp_path / f"it's.{ending}")) == [
        "too-high",
        "baseline",
    ]


@pytest.mark.parametrize(
    ("column", "config", "targets"),
    [
        ("target", {}, ["hosp", "share"]),
        ("series", tasks_json(model_task({}, target_keys={"series": "hosp"})), ["hosp", "share"]),
        ("target", {"hub-config/tasks.json": "{"}, ["hosp", "share"]),
    ],
)
def test_each_target_is_ranked_on_its_own(run, tmp_path, column, config, targets):
    def doubled(text):
        return (text + text.split("\n", 1)[1].replace("hosp", "share")).replace("target,", f"{column},")

    assert run("rank", hub(tmp_path, doubled(FORECAST), doubled(ORACLE), **config))[1].splitlines()[::4] == targets


def test_a_page_replaces_the_old_one_only_when_it_is_whole(run, tmp_path):
    page, title = tmp_path / "index.html", "'); DROP -- \\ 007"
    page.write_text("old")
    status, _, error = run("report", HUB, "-o", page, "--baseline", "nobody")
    assert (status, page.read_text()) == (2, "old") and re.fullmatch("scorecast: hub_report: baseline is .*\n", error)
    assert run("report", HUB, "-o", page, "--title", title, "--first_round", "2026-02-01")[0] == 0
    text = page.read_text()
    assert text.startswith("<!DOCTYPE html>") and text.endswith("</html>\n") and title[1:] in text
    assert list(tmp_path.iterdir()) == [page]


@pytest.mark.parametrize(
    "words", [[], ["rank"], ["rank", "absent"], ["rank", HUB, "-o", "x.txt"], ["report", HUB, "-o", "a/b"]]
)
def test_an_error_is_one_line(run, words):
    status, printed, error = run(*words)
    assert (status, printed) == (2, "") and re.fullmatch("scorecast.*\n", error)


def test_check(run):
    faulty = ROOT / "tests/cases/made-up-hubs/submissions"
    [clean], [falling] = [faulty.glob(f"*/t-{name}/*") for name in ["clean", "order"]]
    assert run("check", faulty, clean)[:2] == (0, "")
    status, printed, _ = run("check", faulty, clean, falling)
    assert status == 1 and printed.startswith(f"{falling}: order (1): line 4: ") and printed.count("\n") == 1


def test_shell(run, tmp_path):
    assert "0.25" in run("shell", "my.duckdb", input="SELECT crps_laplace(0);")[1] and (tmp_path / "my.duckdb").exists()


def test_the_guide_finds_who_is_missing_and_learns_nothing_from_the_future(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(HUB, "hub")
    missing, weights = [next(sql for sql in blocks("week", "sql") if word in sql) for word in ["last_seen", "learned"]]
    learn = weights.split(";")[0].replace("CREATE TABLE weights AS", "") + " ORDER BY model"
    before = db.execute(learn).fetchall()
    os.remove("hub/model-output/too-high/2026-03-14-too-high.csv")
    with open("hub/target-data/time-series.csv", "a") as truth:
        truth.write("2026-03-12,wk inc hosp,2026-02-28,01,99999\n")
    assert [row[0] for row in db.execute(missing).fetchall()] == ["too-high"]
    assert db.execute(learn).fetchall() == [pytest.approx(row) for row in before]
