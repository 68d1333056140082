"""The manual's SQL runs, beside the made-up hub, and prints what the manual says."""

import re
import subprocess

import pytest
from support import CLI, DEMO, ROOT
from write_reference import listed, reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```sql\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
SEPARATOR = "-- next --"


@pytest.mark.parametrize("page", [page for page in PAGES if "```sql" in page.read_text()], ids=lambda page: page.name)
def test_sql_blocks(page, tmp_path):
    (tmp_path / "hub").symlink_to(DEMO / "hub")
    blocks = BLOCK.findall(page.read_text())
    script = ".mode box\n" + f".print {SEPARATOR}\n".join(sql for sql, _ in blocks)
    run = subprocess.run(CLI, input=script, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    for (sql, shown), printed in zip(blocks, run.stdout.split(f"{SEPARATOR}\n"), strict=True):
        assert shown in ("", printed), f"{sql}\nprints\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_function_is_explained(db):
    for entry in listed(db):
        assert all(entry["arguments"].values()), entry
        if entry["kind"] != "macro" and "plot_" not in entry["name"]:
            assert entry["formula"] and entry["source"], entry


def test_the_reference_is_current(db, monkeypatch):
    monkeypatch.chdir(DEMO)
    assert (ROOT / "docs/reference.md").read_text() == reference(db), "run `make reference`"
