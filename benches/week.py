"""Checking a round against scoring it, and building an ensemble against SQL's median."""

import json
from collections.abc import Iterator
from pathlib import Path

import duckdb
from hub import FOLDER, write_hub
from quantile import LEVELS
from timing import HEADER, Comparison, best_times, check_agreement, query


def write_config(connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """A tasks.json that allows the tasks of the hub that has just been written."""
    lists = connection.sql("SELECT list(DISTINCT COLUMNS(* EXCLUDE oracle_value)::VARCHAR) FROM tasks")
    [values] = lists.fetchall()
    model_task = {
        "task_ids": {name: {"optional": own} for name, own in zip(lists.columns, values, strict=True)},
        "output_type": {
            "quantile": {"output_type_id": {"required": LEVELS}, "value": {"type": "double", "minimum": 0}}
        },
        "target_metadata": [{"is_step_ahead": True, "time_unit": "week"}],
    }
    rounds = [{"round_id_from_variable": True, "round_id": "reference_date", "model_tasks": [model_task]}]
    (folder / "hub-config").mkdir()
    (folder / "hub-config/tasks.json").write_text(json.dumps({"rounds": rounds}))


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from HEADER
    write_hub(connection, FOLDER)
    connection.execute(f"SET threads = 2; CREATE TABLE rounds AS FROM scorecast.hub_quantiles('{FOLDER}')")
    connection.execute("CREATE TABLE round AS FROM rounds WHERE reference_date = '2025-02-08'")
    write_config(connection, FOLDER)
    one_round = f"'{FOLDER}', first_round := '2025-02-08'"
    check = query(connection, f"SELECT count(*) FROM scorecast.check_hub({one_round})")
    if check():
        raise SystemExit("check_hub has findings in a sound hub")
    check_time, score_time = best_times(
        check, query(connection, f"SELECT sum(wis) FROM scorecast.score_hub({one_round})")
    )
    yield Comparison("`check_hub`, one round of 50 models", "`score_hub`", check_time, score_time, 3).row()

    for table, size in [("round", "that round"), ("rounds", "six rounds")]:
        total = f"SELECT sum(predicted) FROM scorecast.combine('{table}', '{{}}')"
        ours, pool = (query(connection, total.format(method)) for method in ["median", "linear_pool"])
        medians = f"SELECT * EXCLUDE (model, predicted), median(predicted) AS predicted FROM {table} GROUP BY ALL"
        peer = query(connection, f"SELECT sum(predicted) FROM ({medians})")
        check_agreement("the median ensemble", ours(), peer())
        our_time, peer_time, pool_time = best_times(ours, peer, pool)
        yield Comparison(f"`combine` by the median, {size}", "SQL's `median`", our_time, peer_time, 2).row()
        yield Comparison("the same by the linear pool", "our median", pool_time, our_time, 10).row()
