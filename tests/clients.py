"""The manual's examples for R, Node and dbt. `make test-clients` installs those, and runs this."""

import shutil
import subprocess

import pytest
from hubs import write
from support import DEMO, EXTENSION, ROOT, blocks, connect, one

CLIENTS = {"r": ([ROOT / "build/r/bin/Rscript"], "example.R"), "js": ([shutil.which("node")], "example.mjs")}


@pytest.mark.parametrize("language", CLIENTS)
def test_the_example_ranks_and_writes_a_report(tmp_path, language):
    command, name = CLIENTS[language]
    [example] = blocks("install", language)
    (tmp_path / name).write_text(example)
    for target in [DEMO / "hub", EXTENSION, ROOT / "build/node/node_modules"]:
        (tmp_path / target.name).symlink_to(target)
    printed = subprocess.check_output([*command, name], cwd=tmp_path, text=True)
    assert 0 <= printed.index("calibrated") < printed.index("baseline")
    assert "<b>calibrated</b> ranks first" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_dbt_builds_the_scores(tmp_path):
    [profile], [model] = blocks("demand", "yaml"), blocks("demand", "jinja")
    files = {
        "profiles.yml": profile,
        "dbt_project.yml": "name: shop\nprofile: shop\nflags: { send_anonymous_usage_stats: false }\n",
        "models/scores.sql": model,
        "models/history.sql": "SELECT 'tea' AS unique_id, ds, ds AS y FROM range(30) t(ds)",
        "models/cv.sql": "SELECT 'tea' AS unique_id, 31 AS ds, 30 AS cutoff, 31 AS y, 25::DOUBLE AS ETS",
    }
    write(tmp_path, files)
    (tmp_path / EXTENSION.name).symlink_to(EXTENSION)
    subprocess.check_call([ROOT / "build/dbt/bin/dbt", "run"], cwd=tmp_path)
    assert one(connect(tmp_path / "shop.duckdb"), "SELECT mase FROM scores") == 6 / 12


def test_the_workflows_pass_actionlint(tmp_path):
    (tmp_path / "hub.yml").write_text(blocks("week", "yaml")[0])
    workflows = [tmp_path / "hub.yml", *ROOT.glob(".github/workflows/*")]
    checked = subprocess.run([ROOT / "build/actionlint/bin/actionlint", *workflows], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
