"""Score partitions of forecasts on Dask's workers, and merge them into one leaderboard.

    python score_on_dask.py FOLDER [SCHEDULER]

FOLDER has parquet files of long quantiles, with all of `hub_quantiles`' columns.
Each forecast must be whole in one file.
Every worker needs the package duckdb-scorecast, and must see the folder.
Without SCHEDULER, two local workers are started.
"""

import sys
from pathlib import Path

import pyarrow
import scorecast
from distributed import Client


def score(partition: str) -> pyarrow.Table:
    """Runs in a worker. Only one row for each forecast travels back."""
    with scorecast.connect(config={"threads": 1}) as connection:
        connection.read_parquet(partition).create_view("quantiles")
        return connection.sql("FROM scorecast.score_quantiles('quantiles')").to_arrow_table()


def main(folder: Path, scheduler: str | None = None) -> None:
    partitions = [str(path) for path in sorted(folder.resolve().rglob("*.parquet"))]
    if not partitions:
        raise SystemExit(f"{folder} has no parquet files")
    with Client(scheduler) if scheduler else Client(n_workers=2, dashboard_address=None) as client:
        scores = pyarrow.concat_tables(client.gather(client.map(score, partitions)))
    # Relative skill compares models task by task, so it is computed once, from all the scores.
    connection = scorecast.connect()
    connection.register("scores", scores)
    for model, n, wis, skill in connection.execute(
        "SELECT model, n, wis, relative_skill FROM scorecast.leaderboard('scores')"
    ).fetchall():
        print(model, n, wis, skill, sep="\t")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:3])
