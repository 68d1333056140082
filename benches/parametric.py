"""Each family's CRPS and log score against scoringrules and properscoring, with every parameter varying by row."""

from collections.abc import Callable, Iterator
from functools import partial

import duckdb
import numpy as np
import properscoring
import scalars
import scoringrules
from scalars import Array, Job

ROWS = 100_000
SLOW = ["gamma", "csg0", "beta", "gev", "poisson", "negbinom", "binomial", "hypergeometric"]
TARGETS = {"crps": 6, "logs": 3}


def families() -> dict[str, list[Array]]:
    """The observation and the parameters, by scoringrules' name for the family."""
    draw = np.random.default_rng(1)
    y, mu = draw.normal(size=(2, ROWS))
    scale, other_scale = draw.uniform(0.5, 2, (2, ROWS))
    share, other_share = draw.uniform(0.1, 0.8, (2, ROWS))
    a, b = draw.uniform(2, 20, (2, ROWS))
    count, m, n = draw.integers(0, 20, (3, ROWS)).astype(float)
    lower, upper, lmass, umass = mu - 2 * other_scale, mu + 1 + scale, share / 4, other_share / 4
    positive = np.exp(y)
    bases = {"normal": [y, mu, scale], "logistic": [y, mu, scale], "t": [y, a, mu, scale]}
    ends = {"": [], "c": [lower, upper], "t": [lower, upper], "gtc": [lower, upper, lmass, umass]}
    return {
        **{prefix + name: base + rest for name, base in bases.items() for prefix, rest in ends.items()},
        "laplace": [y, mu, scale],
        "2pexponential": [y, scale, other_scale, mu],
        "2pnormal": [y, scale, other_scale, mu],
        "mixnorm": [y, draw.normal(size=(ROWS, 3)), draw.uniform(0.5, 2, (ROWS, 3)), draw.dirichlet([2] * 3, ROWS)],
        **{name: [positive, mu, share] for name in ["lognormal", "loglogistic", "loglaplace"]},
        "exponential": [positive, scale],
        "exponentialM": [mu + positive, share, mu, scale],
        "gamma": [positive, a, b],
        "csg0": [positive, a, b, share],
        "beta": [share, a, b],
        "uniform": [mu + share - other_share, lower, upper, lmass, umass],
        "gev": [y, lmass, mu, scale],
        "gpd": [y, lmass, mu, scale, umass],
        "poisson": [count, a],
        "negbinom": [count, a, share],
        "binomial": [count, m + 20, share],
        # The peer is wrong where the draws outnumber the failures.
        "hypergeometric": [count // 2, m + 10, n + 20, count],
    }


def inside_supports(all_columns: dict[str, list[Array]]) -> dict[str, list[Array]]:
    """The families whose log score the peer has, with observations whose score is finite, and with no point masses."""
    chosen = {name: list(columns) for name, columns in all_columns.items() if hasattr(scoringrules, f"logs_{name}")}
    chosen["uniform"], chosen["gpd"] = chosen["uniform"][:3], chosen["gpd"][:4]
    for name in ["tnormal", "tlogistic", "tt", "uniform"]:
        y, *_, lower, upper = chosen[name]
        chosen[name][0] = lower + (upper - lower) * (y % 1)
    for name in ["gev", "gpd"]:
        chosen[name][0] = chosen[name][2] + np.abs(chosen[name][0])
    # The peer takes the logarithm of a density, which underflows far in a tail.
    y, mu, share = chosen["lognormal"]
    for name in ["lognormal", "loglogistic", "loglaplace"]:
        chosen[name][0] = np.exp(mu) * y**share
    chosen["gamma"][0] = chosen["gamma"][1] / chosen["gamma"][2] * y**0.3
    return chosen


def peer(name: str, columns: list[Array], backend: str) -> Callable[[], Array]:
    score = partial(getattr(scoringrules, name), backend=backend)
    if name == "crps_exponentialM":  # It overwrites its observations.
        return lambda: score(columns[0].copy(), *columns[1:])
    return partial(score, *columns[:3], shift=columns[3]) if name == "crps_csg0" else partial(score, *columns)


def compare(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    yield from scalars.HEADER
    for score, columns_by_family in {"crps": families(), "logs": inside_supports(families())}.items():
        for family, columns in columns_by_family.items():
            name = f"{score}_{family}"
            # These two peers sum over every count, and take a few hundred times as long as the rest.
            if name in ("crps_binomial", "crps_hypergeometric"):
                columns = [column[: ROWS // 50] for column in columns]
            peers = {f"scoringrules, {backend}": peer(name, columns, backend) for backend in ["numpy", "numba"]}
            if name == "crps_normal":
                peers["properscoring"] = partial(properscoring.crps_gaussian, *columns)
            rows = scalars.ROW_GROUP * (4 if family in SLOW else 8)
            note = ", 3 components" if family == "mixnorm" else ""
            yield scalars.compare(
                connection, Job(name.lower(), columns, peers, TARGETS[score], note, rows, or_scan=True)
            )
