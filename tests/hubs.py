"""Tiny hubs, written as text."""

import json

import duckdb

HEADER = "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value"
QUANTILES = {0.05: 1, 0.25: 4, 0.5: 6, 0.75: 9, 0.95: 15}
WIS_AT = {10: 1.98, 6: 0.78, 20: 9.98}  # the WIS of QUANTILES for an observation, worked from the definition
TASK = "2025-01-04,hosp,1,2025-01-11,01"
ORACLE = "target,target_end_date,location,output_type,output_type_id,oracle_value\nhosp,2025-01-11,01,quantile,NA,10\n"


def rows(task=TASK, quantiles=QUANTILES):
    return "".join(f"{task},quantile,{level},{value}\n" for level, value in quantiles.items())


FORECAST = f"{HEADER}\n{rows()}"


def write(folder, files):
    """Writes CSV text to each path, converted where the path ends in .parquet. Gives the folder's path."""
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        if path.suffix == ".parquet":
            types = {"location": "VARCHAR"} if "location" in text else None
            duckdb.read_csv(path, na_values=["NA", ""], dtype=types).write_parquet(f"{path}.new")
            path.with_suffix(".parquet.new").replace(path)
    return str(folder)


def hub(folder, forecast=FORECAST, oracle=ORACLE, **more):
    """A hub with one model, `a`. Files that are None are left out."""
    files = {"model-output/a/2025-01-04-a.csv": forecast, "target-data/oracle-output.csv": oracle, **more}
    return write(folder, {name: text for name, text in files.items() if text is not None})


def model_task(task_ids, output=None, **target):
    """An entry of `model_tasks`. `task_ids` has each id's values, and `target` is added to its `target_metadata`."""
    metadata = {"target_id": "id", "target_keys": None, "is_step_ahead": True, "time_unit": "week", **target}
    return {
        "task_ids": {name: {"required": None, "optional": values} for name, values in task_ids.items()},
        "output_type": output or {"quantile": {"output_type_id": {"required": list(QUANTILES)}}},
        "target_metadata": [metadata],
    }


def tasks_json(*model_tasks, version="6.0.0", names=None):
    """The file hub-config/tasks.json. With `names`, it has a round of each name."""
    rounds = [{"round_id_from_variable": False, "round_id": name} for name in names or []]
    rounds = rounds or [{"round_id_from_variable": True, "round_id": "reference_date"}]
    tasks = {
        "schema_version": f"https://example.org/v{version}/tasks-schema.json",
        "rounds": [{**entry, "model_tasks": model_tasks} for entry in rounds],
    }
    return {"hub-config/tasks.json": json.dumps(tasks)}


def forecasts(columns, *tasks):
    """A file with QUANTILES for each task."""
    return f"{columns},output_type,output_type_id,value\n" + "".join(map(rows, tasks))


def scores(db, path, columns="observed", options=""):
    return db.execute(f"SELECT {columns} FROM scorecast.score_hub(? {options}) ORDER BY ALL", [str(path)]).fetchall()


TASK_IDS = {
    "reference_date": ["2025-01-04"],
    "target": ["hosp"],
    "horizon": [1],
    "target_end_date": ["2025-01-11"],
    "location": ["01"],
}
