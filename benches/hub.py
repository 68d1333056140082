"""From a large hub's files to its leaderboard, against DuckDB's quickest plain read of those files."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import duckdb
from models import SKILL_BY_JOIN
from quantile import LEVELS
from timing import HEADER, Comparison, best_times, check_agreement, query

FOLDER = Path("build/bench/hub")
COLUMNS = {
    "reference_date": "DATE",
    "target": "VARCHAR",
    "horizon": "INTEGER",
    "target_end_date": "DATE",
    "location": "VARCHAR",
    "output_type": "VARCHAR",
    "output_type_id": "VARCHAR",
    "value": "DOUBLE",
}
BY_HAND = f"""
    CREATE TABLE scores AS
    SELECT parse_path(file)[-2] AS model, (reference_date, horizon, location) AS task,
        avg(2 * ((oracle_value <= value)::INTEGER - output_type_id::DOUBLE) * (value - oracle_value)) AS wis
    FROM read_csv('{FOLDER}/model-output/*/*.csv', columns = {COLUMNS}, filename = 'file')
    JOIN '{FOLDER}/target-data/oracle-output.csv' USING (target, target_end_date, location)
    GROUP BY ALL"""


def write_hub(
    connection: duckdb.DuckDBPyConnection, folder: Path, locations: int = 73, order: str = "", rounds: int = 6
) -> None:
    """50 models by `rounds`, each a file with 4 horizons, 23 levels and `locations`. `order` is an ORDER BY."""
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "target-data").mkdir(parents=True)
    connection.execute(f"""
        CREATE OR REPLACE TABLE tasks AS
        SELECT DATE '2025-01-04' + 7 * week::INT AS reference_date, 'wk inc flu hosp' AS target, horizon,
            reference_date + 7 * horizon::INT AS target_end_date, format('{{:02}}', place) AS location,
            hash(target_end_date, place) % 1000 AS oracle_value
        FROM range({rounds}) a(week), range(4) b(horizon), range({locations}) c(place);
        COPY (SELECT DISTINCT target, target_end_date, location, oracle_value FROM tasks)
        TO '{folder}/target-data/oracle-output.csv'""")
    for model in range(50):
        (folder / f"model-output/team-{model}").mkdir(parents=True)
        for (day,) in connection.execute("SELECT DISTINCT reference_date FROM tasks").fetchall():
            connection.execute(f"""
                COPY (
                    SELECT * EXCLUDE (oracle_value), 'quantile' AS output_type,
                        unnest({LEVELS}::DOUBLE[]) AS output_type_id,
                        round(oracle_value + hash(tasks, {model}) % {50 + model} + 99 * output_type_id, 3) AS value
                    FROM tasks WHERE reference_date = '{day}' {order}
                ) TO '{folder}/model-output/team-{model}/{day}-team-{model}.csv'""")


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from HEADER
    write_hub(connection, FOLDER)
    ours = query(
        connection,
        f"WITH s AS (FROM scorecast.score_hub('{FOLDER}')) SELECT sum(relative_skill) FROM scorecast.leaderboard('s')",
    )
    read = f"SELECT max(hash(*COLUMNS(*))) FROM read_csv('{FOLDER}/model-output/*/*.csv', header = true, {{}})"
    any_order = """union_by_name = true, filename = true, all_varchar = true, sample_size = 1, delim = ',', quote = '"',
        escape = '"', skip = 0, comment = '', auto_type_candidates = ['VARCHAR'], dateformat = '%Y-%m-%d',
        timestampformat = '%Y-%m-%d %H:%M:%S'"""
    peers = {
        "a read that takes columns in any order": query(connection, read.format(any_order)),
        "a read that is told the columns": query(connection, read.format(f"auto_detect = false, columns = {COLUMNS}")),
    }
    connection.execute(BY_HAND)
    check_agreement("the hub's relative skill", ours(), query(connection, SKILL_BY_JOIN)())
    for threads in [1, 2]:
        connection.execute(f"SET threads = {threads}")
        our_time, *times = best_times(ours, *peers.values())
        job = f"300 files and 2M rows to a leaderboard, {threads} thread{'s' * (threads > 1)}"
        for peer, seconds in zip(peers, times, strict=True):
            yield Comparison(job, peer, our_time, seconds, 1.5).row()

    write_hub(connection, FOLDER, rounds=20)
    scores = f"SELECT sum(wis) FROM scorecast.score_hub('{FOLDER}', first_round := {{}})"
    last_round, every_round = best_times(*(query(connection, scores.format(day)) for day in ["'2025-05-17'", "NULL"]))
    yield Comparison("one round in 20 to scores, 2 threads", "all 20 rounds", last_round, every_round, 0.2).row()
    report = query(connection, f"SELECT len(html) FROM scorecast.hub_report('{FOLDER}', baseline := 'team-9')")
    report_time, score_time = best_times(report, query(connection, scores.format("NULL")), repeats=3)
    yield Comparison("`hub_report` of those 20 rounds, 2 threads", "`score_hub`", report_time, score_time, 4).row()
