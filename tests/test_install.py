"""The wheel and the repository, used from outside the checkout."""

import subprocess
import sys

import pytest
from support import CLI, DEMO, ROOT, agrees

BOARD = "WITH s AS (FROM scorecast.score_hub(?)) SELECT model, n, wis, relative_skill FROM scorecast.leaderboard('s')"


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python with the wheel installed, and gives what it prints."""
    folder = tmp_path_factory.mktemp("site")
    wheel = max((ROOT / "dist").glob("duckdb_scorecast-*.whl"), key=lambda path: path.stat().st_mtime)
    assert not wheel.name.endswith("any.whl")
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder, wheel], check=True)
    return lambda *args: subprocess.check_output(
        [sys.executable, *args], cwd=folder, env={"PYTHONPATH": folder}, text=True
    )


@pytest.mark.parametrize("convert", ["df", "pl", "to_arrow_table"])
def test_data_frames(python, convert):
    script = f"""if True:
        import scorecast
        db = scorecast.connect()
        frame = db.sql("FROM scorecast.hub_quantiles('{DEMO}/hub')").{convert}()
        scores = db.sql("FROM scorecast.score_quantiles('frame')").{convert}()
        print(db.sql("SELECT model, n FROM scorecast.leaderboard('scores')").fetchall()[0])"""
    assert python("-c", script) == "('calibrated', 222)\n"


def test_loading_into_a_connection(python):
    script = """if True:
        import duckdb, scorecast
        db = duckdb.connect(config={"allow_unsigned_extensions": True})
        print(scorecast.load(db).sql("SELECT crps_laplace(0)").fetchall()[0])
        print(scorecast.extension_path().is_file())
        try:
            scorecast.load(duckdb.connect())
        except duckdb.Error as error:
            print("use scorecast.connect()" in str(error))"""
    assert python("-c", script).split() == ["(0.25,)", "True", "True"]


def test_two_dask_workers_give_the_same_leaderboard(python, db, tmp_path):
    db.execute(
        f"COPY (FROM scorecast.hub_quantiles('{DEMO}/hub')) "
        f"TO '{tmp_path}/parts' (FORMAT parquet, PARTITION_BY location, WRITE_PARTITION_COLUMNS)"
    )
    printed = [
        line.split("\t") for line in python(ROOT / "python/examples/score_on_dask.py", tmp_path / "parts").splitlines()
    ]
    expected = [list(row) for row in db.execute(BOARD, [f"{DEMO}/hub"]).fetchall()]
    assert agrees([[model, *map(float, numbers)] for model, *numbers in printed], expected)


def test_install_from_the_repository(tmp_path):
    sql = f"INSTALL scorecast FROM '{ROOT}/build/repository'; LOAD scorecast; SELECT crps_laplace(0)"
    assert (
        subprocess.check_output([*CLI[:3], "-csv", "-noheader", "-c", sql], env={"HOME": tmp_path}, text=True)
        == "0.25\n"
    )
