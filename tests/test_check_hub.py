"""Checking submissions. cases/checking.jsonl has one plain case of most rules."""

import duckdb
import pytest
from hubs import HEADER, QUANTILES, TASK, TASK_IDS, model_task, rows, tasks_json, write
from support import DEMO, records

FILE = "model-output/t-a/2025-01-04-t-a.csv"
IDS = {**TASK_IDS, "horizon": [1, 2], "target_end_date": ["2025-01-11", "2025-01-18"], "location": ["01", "02"]}
TASKS = {(h, place): f"2025-01-04,hosp,{h},2025-01-{4 + 7 * h},{place}" for h in [1, 2] for place in ["01", "02"]}
SAMPLES = {"min_samples_per_task": 2, "max_samples_per_task": 3, "compound_taskid_set": ["location"]}
OUTPUTS = {
    "quantile": {"output_type_id": {"required": list(QUANTILES)}, "is_required": False, "value": {"minimum": 0}},
    "pmf": {"output_type_id": {"required": ["low", "high"]}, "is_required": False},
    "cdf": {"output_type_id": {"required": [10, 2]}, "is_required": False},
    "mean": {"output_type_id": {"required": None}, "is_required": False, "value": {"type": "integer", "maximum": 1e10}},
    "sample": {"output_type_id_params": SAMPLES, "is_required": False},
}
CONFIG = tasks_json(model_task(IDS, OUTPUTS))


def findings(db, folder, files, columns="rule, n", config=CONFIG, options=""):
    files = {FILE: f"{HEADER}\n{files}"} if isinstance(files, str) else files
    query = f"SELECT {columns} FROM scorecast.check_hub(? {options}) ORDER BY ALL"
    return db.execute(query, [write(folder, {**config, **files})]).fetchall()


def of_task(*ends):
    return "".join(f"{TASK},{end}\n" for end in ends)


def samples(name, numbers=(1, 2), tasks=TASKS):
    return "".join(f"{TASKS[h, p]},sample,{name.format(h=h, p=p, n=n)},1\n" for h, p in tasks for n in numbers)


@pytest.mark.parametrize("ending", ["csv", "parquet"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (rows() + of_task("pmf,low,0.3", "pmf,high,0.7", "cdf,10,1", "cdf,2,0.5", "mean,NA,4"), []),
        (rows(quantiles={"0.050": 1, 0.25: 1, 0.5: 1, 0.75: 1, 19 * 0.05: 1}), []),
        (rows(quantiles={**QUANTILES, 0.05: -1, 0.95: "inf"}), [("bounds", 2)]),
        (of_task("mean,NA,1.5") + rows(TASKS[2, "01"]).replace(",6\n", ",NA\n"), [("bounds", 1), ("cell", 1)]),
        (of_task("mean,NA,9e9"), [("bounds", 1)]),
        (of_task("mean,0.5,1", "median,NA,1"), [("output", 2)]),
        (of_task("pmf,low,0.3", "pmf,high,0.69"), [("sum", 1)]),
        (of_task("cdf,2,0.6", "cdf,10,0.5"), [("order", 1)]),
        (rows() + rows(), [("duplicate", 5)]),
        (rows(TASK.replace(",01", ",1")), [("task", 5)]),
        (rows("2025-01-04,hosp,7,2025-02-22,01"), [("task", 5)]),
        (rows(TASK.replace("01-11", "01-18")), [("date", 5)]),
        (rows(TASK.replace(",01", ",NA")), [("cell", 5), ("task", 5)]),
        (samples("{p}-{n}"), []),
        (samples("{n}"), []),
        (samples("{p}{h}{n}"), [("samples", 8)]),
        (samples("{p}-{n}", [1]), [("samples", 2)]),
        (samples("{p}-{n}") + samples("{p}-{n}", [3], [(1, "02"), (2, "02")]), [("samples", 1)]),
        (samples("{p}-{n}") + samples("{p}-{n}", [3], [(1, "01"), (1, "02")]), [("samples", 2)]),
    ],
)
def test_each_rule(db, tmp_path, ending, text, expected):
    assert findings(db, tmp_path, {FILE.replace("csv", ending): f"{HEADER}\n{text}"}) == expected


@pytest.mark.parametrize(
    ("name", "text", "rule", "message"),
    [
        (FILE, HEADER, "file", "it has no rows"),
        (FILE, f"{HEADER}\n{rows()}1,2\n", "file", "line 7 of "),
        (FILE, f"{HEADER}\n\n{rows()}\n{TASK},mean,NA,x\n", "cell", "line 9: value is 'x'"),
        (FILE, f"{HEADER.replace('horizon', 'step')}\n{rows()}", "columns", "it lacks the column horizon"),
        (FILE, f"model_id,{HEADER}\n{rows('t-a,' + TASK)}", "columns", "it has a column 'model_id'"),
        (FILE, f"{HEADER.replace('value', 'Value')}\n{rows()}", "columns", "'Value' must be spelt value"),
        (FILE, f"{HEADER}\n{rows()}".replace(",", ";").replace(".", ","), "file", "its separator is ';'"),
        (FILE, f"Our forecast\n{HEADER}\n{rows()}", "file", "lines above its header"),
        (FILE, f"{HEADER}\n{rows()}".encode("utf-16"), "file", "UTF-16"),
        (FILE, f"{HEADER}\n{rows()}".replace(",15", ',"1,210.5"'), "cell", "line 6: value is '1,210.5'"),
        (FILE.replace("csv", "arrow"), "text", "file", "cannot read"),
        (FILE.replace("csv", "xlsx"), "text", "file", "its format is 'xlsx'"),
        (FILE.replace("/t-a/", "/t-b/"), None, "file", "must lie in the folder"),
        (FILE.replace("/t-a/", "/"), None, "file", "must lie in the folder"),
        (FILE.replace("t-a", "a"), None, "file", "its name must be ROUND-TEAM-MODEL"),
        ("model-output/t-a/latest.csv", None, "file", "its name must be ROUND-TEAM-MODEL"),
        (FILE.replace("01-04", "01-05"), None, "round", "the round '2025-01-05', which tasks.json does not have"),
    ],
)
def test_a_bad_file_is_a_finding(db, tmp_path, name, text, rule, message):
    files = {name: text or f"{HEADER}\n{rows()}", "model-output/README.md": "Notes"}
    [found] = findings(db, tmp_path, files, "rule, message")
    assert found[0] == rule and message in found[1]


def test_two_files_for_one_round_and_a_format_that_the_hub_does_not_take(db, tmp_path):
    files = dict.fromkeys([FILE, FILE.replace("csv", "parquet")], f"{HEADER}\n{rows()}")
    files["hub-config/admin.json"] = '{"file_format": ["csv"]}'
    assert findings(db, tmp_path, files, "file[-3:], n") == [("csv", 1), ("uet", 2)]


@pytest.mark.parametrize(
    ("required", "version", "text", "absent"),
    [
        ({"location": ["01"]}, "6.0.0", rows(TASKS[1, "01"]) + rows(TASKS[2, "02"]), 1),
        ({"location": ["01"], "horizon": [1]}, "6.0.0", rows(TASKS[2, "02"]), 3),
        ({}, "6.0.0", of_task("mean,NA,1"), 1),
        ({}, "6.0.0", of_task("mean,NA,1") + rows(TASKS[2, "02"]), 0),
        ({}, "3.0.1", of_task("mean,NA,1") + rows(TASKS[2, "02"]), 1),
        ({"location": ["01"], "horizon": [1, 2], "target": ["hosp"]}, "6.0.0", of_task("mean,NA,1"), 3),
    ],
)
def test_what_is_required(db, tmp_path, required, version, text, absent):
    task = model_task(IDS, {**OUTPUTS, "quantile": {**OUTPUTS["quantile"], "is_required": True}})
    for name, values in required.items():
        task["task_ids"][name] = {"required": values, "optional": [own for own in IDS[name] if own not in values]}
    found = findings(db, tmp_path, text, config=tasks_json(task, version=version))
    assert found == [("required", absent)] * (absent > 0)


def test_named_rounds(db, tmp_path):
    files = {f"model-output/t-a/{name}-t-a.csv": f"{HEADER}\n{rows()}" for name in ["round-1", "other"]}
    config = tasks_json(model_task(IDS, OUTPUTS), names=["round-1", "round-2"])
    assert findings(db, tmp_path, files, "model, round, rule", config) == [("t-a", "other", "round")]


def test_a_file_outside_the_hub(db, tmp_path):
    draft = tmp_path / "draft [1]/2025-01-04-t-new.csv"
    write(draft.parent, {draft.name: f"{HEADER}\n{rows()}{rows()}"})
    found = findings(db, tmp_path / "hub", {}, "model, round, file, rule", options=f", file := '{draft}'")
    assert found == [("t-new", "2025-01-04", str(draft), "duplicate")]


@pytest.mark.parametrize(
    ("config", "options", "message"),
    [
        ({}, "", "path is .* hub-config/tasks.json"),
        ({"hub-config/tasks.json": "{"}, "", ".* is not valid JSON"),
        (CONFIG, ", file := 'absent.csv'", "file is 'absent.csv', but must be a file that exists"),
        (CONFIG, ", models := 't-b'", "models names 't-b'"),
        (CONFIG, ", models := 't-a', file := 'absent.csv'", "file names the one file"),
    ],
)
def test_no_rows_never_stand_for_a_slip(db, tmp_path, config, options, message):
    with pytest.raises(duckdb.Error, match=f"check_hub: {message}"):
        findings(db, tmp_path, rows(), config=config, options=options)


def test_the_made_up_hub_is_sound(db):
    assert records(db, "FROM scorecast.check_hub(?)", str(DEMO / "hub")) == []


def test_hub_ranking_is_the_ranking_of_the_hub_s_scores(db):
    path, rules = str(DEMO / "hub"), "baseline := 'baseline', min_share := 0.2"
    ours = records(db, f"FROM scorecast.hub_ranking(?, {rules}, transform := 'sqrt', horizons := [1, 2])", path)
    scores = "WITH s AS (FROM scorecast.score_hub(?, transform := 'sqrt') WHERE horizon IN (1, 2))"
    theirs = records(db, f"{scores} FROM scorecast.ranking('s', 'reference_date', by := 'target', {rules})", path)
    assert ours == [pytest.approx(row) for row in theirs]


def test_a_real_hub_has_no_findings(db, real_data):
    assert records(db, "FROM scorecast.check_hub('data/hub')") == []
