"""From a large hub's files to its leaderboard, against DuckDB's quickest plain read of those files."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb
from models import SKILL_BY_JOIN
from quantile import LEVELS
from timing import HEADER, Comparison, best_times, check_agreement, query

FOLDER = Path("build/bench/hub")
LAST_RELEASE = "cdd0db0"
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


def board(connection: duckdb.DuckDBPyConnection, threads: int) -> Callable[[], float]:
    scores = f"FROM scorecast.score_hub('{FOLDER}')"
    sql = f"SET threads = {threads}; WITH s AS ({scores}) SELECT sum(relative_skill) FROM scorecast.leaderboard('s')"
    return query(connection, sql)


def last_release() -> duckdb.DuckDBPyConnection | None:
    """A connection that has it loaded, or None if git lacks it. The first call builds it, which takes minutes."""
    folder = Path("build/bench") / LAST_RELEASE
    extension = folder / "build/release/scorecast.duckdb_extension"
    if not extension.exists():
        source = subprocess.run(["git", "archive", LAST_RELEASE], capture_output=True)
        if source.returncode != 0:
            return None
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=source.stdout, check=True)
        subprocess.run([sys.executable, folder / "packaging/build_extension.py"], check=True)
    connection = duckdb.connect(config={"allow_unsigned_extensions": True})
    connection.load_extension(str(extension.resolve()))
    return connection.execute("SET enable_progress_bar = false")


def to_parquet(connection: duckdb.DuckDBPyConnection) -> None:
    for file in FOLDER.glob("model-output/*/*.csv"):
        connection.execute(f"COPY (FROM read_csv('{file}', columns = {COLUMNS})) TO '{file.with_suffix('.parquet')}'")
        file.unlink()


def write_means(connection: duckdb.DuckDBPyConnection, folder: Path, rounds: int) -> None:
    """One model's means for 15,000 tasks a round, each with its own observation, as in a hub of virus variants."""
    shutil.rmtree(folder, ignore_errors=True)
    for name in ["target-data", "model-output/team-0"]:
        (folder / name).mkdir(parents=True)
    connection.execute(f"""
        CREATE OR REPLACE TABLE tasks AS
        SELECT DATE '2025-01-01' + 7 * week::INT AS nowcast_date, nowcast_date - day::INT AS target_date,
            'place ' || place AS location, '25' || chr(65 + clade::INT) AS clade,
            hash(week, day, place, clade) % 1000 / 1000 AS oracle_value
        FROM range({rounds}) a(week), range(50) b(day), range(50) c(place), range(6) d(clade);
        COPY tasks TO '{folder}/target-data/oracle-output.csv'""")
    for (day,) in connection.execute("SELECT DISTINCT nowcast_date FROM tasks").fetchall():
        connection.execute(f"""
            COPY (
                SELECT * EXCLUDE (oracle_value), 'mean' AS output_type, NULL AS output_type_id,
                    hash(tasks) % 1000 / 1000 AS value
                FROM tasks WHERE nowcast_date = '{day}'
            ) TO '{folder}/model-output/team-0/{day}-team-0.csv'""")


def many_tasks(connection: duckdb.DuckDBPyConnection) -> str:
    write_means(connection, FOLDER, rounds=10)
    ours = query(connection, f"SET threads = 1; SELECT avg(se_point) FROM scorecast.score_hub('{FOLDER}', 'mean')")
    ids = {"nowcast_date": "DATE", "target_date": "DATE", "location": "VARCHAR", "clade": "VARCHAR"}
    means, truth = (
        f"read_csv('{FOLDER}/{files}', header = true, auto_detect = false, columns = {ids | own})"
        for files, own in [
            ("model-output/*/*", dict(list(COLUMNS.items())[-3:])),
            ("target-data/*", {"observed": "DOUBLE"}),
        ]
    )
    join = query(connection, f"SELECT avg((value - observed) ** 2) FROM {means} JOIN {truth} USING ({', '.join(ids)})")
    check_agreement("the means' squared error", ours(), join())
    our_time, join_time = best_times(ours, join)
    return Comparison("150,000 means, each a task of its own, 1 thread", "a plain join", our_time, join_time, 8).row()


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    released = last_release()
    yield from HEADER
    write_hub(connection, FOLDER)
    connection.execute(BY_HAND)
    check_agreement("the hub's relative skill", board(connection, 1)(), query(connection, SKILL_BY_JOIN)())
    every_column, files = "SET threads = 1; SELECT max(hash(*COLUMNS(*))) FROM", f"'{FOLDER}/model-output/*/*'"
    read = query(
        connection, f"{every_column} read_csv({files}, header = true, auto_detect = false, columns = {COLUMNS})"
    )
    jobs = [board(connection, 1), board(connection, 2), read, *([board(released, 1)] if released else [])]
    one_thread, two_threads, read_time, *released_time = best_times(*jobs, repeats=15)
    job = "CSV files to a leaderboard, 1 thread"
    yield Comparison(job, "`read_csv` alone, told the columns", one_thread, read_time, 1.5).row()
    for seconds in released_time:
        yield Comparison(job, "the last release", one_thread, seconds, 0.5).row()
    yield Comparison("the same on 2 threads", "1 thread", two_threads, one_thread, 0.6).row()

    to_parquet(connection)
    ours, theirs = best_times(
        board(connection, 1), query(connection, f"{every_column} read_parquet({files})"), repeats=15
    )
    yield Comparison("parquet files to a leaderboard, 1 thread", "`read_parquet` alone", ours, theirs, 2.5).row()
    yield many_tasks(connection)

    connection.execute("SET threads = 2")
    write_hub(connection, FOLDER, rounds=20)
    scores = f"SELECT sum(wis) FROM scorecast.score_hub('{FOLDER}', first_round := {{}})"
    last_round, every_round = best_times(*(query(connection, scores.format(day)) for day in ["'2025-05-17'", "NULL"]))
    yield Comparison("one round in 20 to scores, 2 threads", "all 20 rounds", last_round, every_round, 0.2).row()
    report = query(connection, f"SELECT len(html) FROM scorecast.hub_report('{FOLDER}', baseline := 'team-9')")
    report_time, score_time = best_times(report, query(connection, scores.format("NULL")), repeats=3)
    yield Comparison("`hub_report` of those 20 rounds, 2 threads", "`score_hub`", report_time, score_time, 4).row()
