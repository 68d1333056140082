"""Each aggregate agrees with its list twin, however DuckDB runs it."""

import pytest
from support import agrees, connect

# Forecasts of 19, 23 and 199 rows, on and off the usual levels, shuffled over several row groups.
ROWS = """
    CREATE TABLE t AS
    SELECT g, k, k / (size + 1) AS level, (hash(g) % 100)::DOUBLE AS y,
        (hash(g, 1) % 50 + k * (1 + g % 3))::DOUBLE AS x, (hash(g, k) % 40)::DOUBLE AS z
    FROM (SELECT g, if(g % 100 = 0, 199, if(g % 2 = 0, 19, 23)) AS size FROM range(12000) r(g)), range(1, size + 1) s(k)
    ORDER BY hash(g, k, 2)"""

# The name, the observation, the per-row arguments and the options.
AGGREGATES = [
    ("wis", ["y"], ["x", "level"], []),
    ("wis", ["y"], ["x", "level"], ["false", "true"]),
    ("interval_coverage", ["y"], ["x", "level"], ["50"]),
    ("quantile_metrics", ["y"], ["x", "level"], []),
    ("cramer_distance", [], ["x", "nullif(z, 7)", "level"], []),
    ("crps_ensemble", ["y"], ["z"], ["'fair'"]),
    ("crps_weighted_ensemble", ["y"], ["z", "level"], []),
    *((f"{kind}crps_ensemble", ["y"], ["z"], ["10", "60"]) for kind in ["tw", "ow", "vr"]),
    *((name, ["y"], ["z"], []) for name in ["ensemble_metrics", "pit_ensemble", "rank_ensemble"]),
    *((name, ["[y, 20]"], ["[x, z]"], []) for name in ["energy_score", "variogram_score", "cdf_ensemble"]),
    ("coppit_ensemble", ["[y, 20]"], ["[x, z]"], ["[[0.6, 0.8], [-0.8, 0.6]]"]),
    ("multivariate_rank", ["[y, 20, 3]"], ["[x, z, k % 5]"], ["'NE'"]),
    ("diebold_mariano", [], ["x", "z", "k // 2"], ["1"]),
    ("weighted_quantile_loss", [], ["z + 1", "x", "level"], []),
    ("seasonal_error", [], ["nullif(z, 7)", "g * 1000 + k"], ["2"]),
    ("cdf_quantiles", ["y"], ["x", "level"], []),
    ("icdf_quantiles", ["y / 100"], ["x", "level"], []),
    ("cramer_decomposition", [], ["x", "z", "level"], []),
    ("reliability", [], ["z > 20", "level"], []),
    ("roc", [], ["(z > 20)::INTEGER", "level"], []),
    ("murphy", [], ["z > 20", "level"], ["10"]),
    ("quantile_decomposition", [], ["z", "x", "(1 + k % 3) / 4"], []),
    *((name, [], ["z", "[x, y, k]"], []) for name in ["crps_decomposition", "spread_error"]),
    ("kernel_score", ["[y, 20]"], ["[x, z]"], ["30"]),
    *(
        (f"{kind}{score}_score", ["[y, 20]"], ["[x, z]"], ["[10, 5]", "[90, 30]"])
        for kind in ["tw", "ow"]
        for score in ["energy", "variogram"]
    ),
    ("kendall_ensemble", ["0.3"], ["[x, z]"], []),
    ("pit_histogram", [], ["level"], ["4"]),
    ("rank_histogram", [], ["{lower: 1, upper: 1 + k % 4}"], ["3"]),
    ("kendall_calibration", [], ["[z, 20]", "[[x, z], [y, k]]"], ["3"]),
    ("kendall_calibration_copula", [], ["[level, z / 40]", "'clayton'", "[2]"], ["3"]),
]

# Any frame of these may lack a level's partner, which is an error for two of them.
FRAMES = [
    "PARTITION BY g ORDER BY k",
    "PARTITION BY g ORDER BY k ROWS UNBOUNDED PRECEDING",
    "PARTITION BY g ORDER BY k ROWS BETWEEN 9 PRECEDING AND 3 FOLLOWING",
    "PARTITION BY g ORDER BY k ROWS BETWEEN 2 FOLLOWING AND 60 FOLLOWING",
    "PARTITION BY g ORDER BY k RANGE BETWEEN 70 PRECEDING AND CURRENT ROW EXCLUDE CURRENT ROW",
    "ORDER BY g GROUPS CURRENT ROW",
]
WHOLE_FRAMES = [
    "PARTITION BY g",
    "PARTITION BY g ORDER BY k ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING",
    "ORDER BY g RANGE CURRENT ROW",
]


@pytest.fixture(scope="module", params=[1, 4], ids=["1-thread", "4-threads"])
def db(request):
    with connect(threads=request.param) as connection:
        connection.execute(ROWS)
        yield connection


def flat(value):
    if isinstance(value, dict):
        return [flat(field) for field in value.values()]
    return [flat(element) for element in value] if isinstance(value, list) else value


@pytest.mark.parametrize("aggregate", AGGREGATES, ids=lambda aggregate: aggregate[0])
class TestAgainstTwin:
    def check(self, db, aggregate, rest, inside="", after="", fixed="any_value({})"):
        name, observed, per_row, options = aggregate
        ours = f"{name}({', '.join(observed + per_row + options)} {inside}) {after}"
        lists = [*map(fixed.format, observed), *(f"list({column}) {after}" for column in per_row), *options]
        pairs = db.sql(f"SELECT {ours}, list_{name}({', '.join(lists)}) {rest}").fetchall()
        assert any(twin is not None for _, twin in pairs)
        assert [pair for pair in pairs if not agrees(*map(flat, pair))] == []

    def test_grouped(self, db, aggregate):
        self.check(db, aggregate, "FROM t WHERE g % 4 = 0 OR g < 50 GROUP BY g")

    def test_ungrouped(self, db, aggregate):
        self.check(db, aggregate, "FROM t WHERE g = 100")

    def test_filter(self, db, aggregate):
        self.check(db, aggregate, "FROM t WHERE g < 300 GROUP BY g", after="FILTER (g % 5 > 0 AND level <> 0.5)")

    def test_order_by(self, db, aggregate):
        self.check(db, aggregate, "FROM t WHERE g < 300 GROUP BY g", inside="ORDER BY z")

    def test_rollup(self, db, aggregate):
        self.check(db, aggregate, "FROM t WHERE g < 300 GROUP BY g, ROLLUP (level = 0.5, level IN (0.25, 0.75))")

    def test_windows(self, db, aggregate):
        for frame in WHOLE_FRAMES + (FRAMES if aggregate[0] not in ["wis", "cramer_decomposition"] else []):
            self.check(db, aggregate, "FROM t WHERE g < 15", after=f"OVER ({frame})", fixed="{}")
        self.check(db, aggregate, "FROM t WHERE g = 100", after="OVER ()", fixed="{}")


def test_wis_over_growing_frames(db):
    frame = "OVER (PARTITION BY g ORDER BY round(abs(level - 0.5), 6))"
    sql = f"SELECT wis(y, x, level) {frame}, avg(quantile_score(y, x, level)) {frame} FROM t WHERE g < 110"
    assert all(agrees(*pair) for pair in db.sql(sql).fetchall())


def test_every_aggregate_has_a_twin_and_is_checked(db):
    listed = dict(db.sql("SELECT name, kind FROM scorecast.functions()").fetchall())
    aggregates = {name for name, kind in listed.items() if kind == "aggregate"}
    assert all(f"list_{name}" in listed for name in aggregates)
    assert {name for name in aggregates if not name.startswith("plot_")} == {name for name, *_ in AGGREGATES}
