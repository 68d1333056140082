"""Write a small, made-up forecast hub in the hubverse layout.

python make_demo_hub.py FOLDER
"""

import csv
import json
import math
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
LOCATIONS = {"01": 120, "02": 300, "03": 80, "04": 900, "05": 450, "06": 200}  # and the height of each peak
FIRST_ROUND = date(2025, 11, 1)
ROUNDS = 20
HORIZONS = range(4)
TARGET = "wk inc hosp"
TREND = "wk hosp trend"
TRENDS = ["fall", "stable", "rise"]  # against the week before the round, by more than STABLE on the log scale
STABLE = 0.15
SAMPLES = 40
NORMAL = NormalDist()

Row = Sequence[object]


class Model(NamedTuple):
    """A log-normal forecaster. All three figures are on the log scale."""

    name: str
    bias: float
    error: float
    spread: float
    first_round: int = 0


MODELS = [
    Model("baseline", 0.0, 0.40, 0.45),
    Model("calibrated", 0.0, 0.15, 0.15),
    Model("overconfident", 0.0, 0.18, 0.06),
    Model("too-high", 0.25, 0.15, 0.18),
    Model("latecomer", 0.0, 0.20, 0.22, first_round=12),
]


class Task(NamedTuple):
    round: int
    horizon: int
    location: str

    def ids(self, target: str = TARGET) -> Row:
        return [day(self.round), target, self.horizon, day(self.round + self.horizon), self.location]


def day(week: int) -> date:
    return FIRST_ROUND + timedelta(weeks=week)


def noise(*key: object) -> float:
    """A standard normal draw that depends on the key alone."""
    return NORMAL.inv_cdf(random.Random(repr(key)).random())


def admissions(week: int, location: str) -> int:
    wave = 0.15 + math.exp(-(((week - 10) / 5) ** 2))
    return round(LOCATIONS[location] * wave * math.exp(0.1 * noise(week, location)))


def forecast(model: Model, task: Task) -> Iterator[Row]:
    growth = math.sqrt(1 + task.horizon / 2)
    error = model.bias + model.error * growth * noise(model.name, *task)
    outcome = NormalDist(math.log(admissions(task.round + task.horizon, task.location)) + error, model.spread * growth)
    for level in LEVELS:
        yield [*task.ids(), "quantile", level, round(math.exp(outcome.inv_cdf(level)), 1)]
    # A sample is a path through the horizons, which share part of its deviation.
    for sample in range(SAMPLES):
        path = (model.name, task.round, task.location, sample)
        draw = outcome.mean + outcome.stdev * (0.6 * noise(*path) + 0.8 * noise(*path, task.horizon))
        yield [*task.ids(), "sample", f"{task.location}-{sample}", round(math.exp(draw))]
    start = math.log(admissions(task.round - 1, task.location))
    edges = [0, *(round(outcome.cdf(start + change), 4) for change in (-STABLE, STABLE)), 1]
    for category, (low, high) in zip(TRENDS, pairwise(edges), strict=True):
        yield [*task.ids(TREND), "pmf", category, round(high - low, 4)]


def truth(week: int, location: str) -> Iterator[Row]:
    for horizon in HORIZONS:
        yield [TARGET, horizon, day(week), location, "quantile", "NA", admissions(week, location)]
        change = math.log(admissions(week, location) / admissions(week - horizon - 1, location))
        for index, category in enumerate(TRENDS):
            happened = index == (change > -STABLE) + (change > STABLE)
            yield [TREND, horizon, day(week), location, "pmf", category, int(happened)]


def write(path: Path, header: str, rows: Iterable[Row]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def tasks_json() -> object:
    def model_task(target: str, output_type: object) -> object:
        task_ids = {
            "reference_date": {"optional": [str(day(week)) for week in range(ROUNDS)]},
            "target": {"optional": [target]},
            "horizon": {"required": list(HORIZONS)},
            "target_end_date": {"optional": [str(day(week)) for week in range(ROUNDS + HORIZONS[-1])]},
            "location": {"optional": list(LOCATIONS)},
        }
        return {
            "task_ids": task_ids,
            "output_type": output_type,
            "target_metadata": [{"is_step_ahead": True, "time_unit": "week"}],
        }

    paths = {"min_samples_per_task": SAMPLES, "compound_taskid_set": ["reference_date", "target", "location"]}
    counts = {"quantile": {"output_type_id": {"required": LEVELS}}, "sample": {"output_type_id_params": paths}}
    model_tasks = [model_task(TARGET, counts), model_task(TREND, {"pmf": {"output_type_id": {"required": TRENDS}}})]
    return {"rounds": [{"round_id_from_variable": True, "round_id": "reference_date", "model_tasks": model_tasks}]}


def main(hub: Path) -> None:
    for model in MODELS:
        for week in range(model.first_round, ROUNDS):
            tasks = [Task(week, horizon, location) for location in LOCATIONS for horizon in HORIZONS]
            write(
                hub / "model-output" / model.name / f"{day(week)}-{model.name}.csv",
                "reference_date target horizon target_end_date location output_type output_type_id value",
                (row for task in tasks for row in forecast(model, task)),
            )
    # The last two weeks are not observed yet.
    observed = [(week, location) for week in range(ROUNDS + 1) for location in LOCATIONS]
    write(
        hub / "target-data" / "oracle-output.csv",
        "target horizon target_end_date location output_type output_type_id oracle_value",
        (row for week, place in observed for row in truth(week, place)),
    )
    (hub / "hub-config").mkdir(exist_ok=True)
    (hub / "hub-config" / "tasks.json").write_text(json.dumps(tasks_json(), indent=2))
    # Each count is first reported too low, and corrected a week later.
    write(
        hub / "target-data" / "time-series.csv",
        "as_of target target_end_date location observation",
        (
            [day(week + delay), TARGET, day(week), place, round(share * admissions(week, place))]
            for week, place in observed
            for delay, share in [(1, 0.9), (2, 1.0)]
        ),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
