"""The wheel, the repository and the archive, used from outside the checkout."""

import platform
import re
import subprocess
import sys
import tarfile
import zipfile

import pytest
from make_repository import VERSIONS
from support import CLI, DEMO, ROOT, agrees

BOARD = "WITH s AS (FROM scorecast.score_hub(?)) SELECT model, n, wis, relative_skill FROM scorecast.leaderboard('s')"


@pytest.fixture(scope="module")
def wheel():
    [path] = (ROOT / "dist").glob("duckdb_scorecast-*.whl")
    return path


@pytest.fixture(scope="module")
def python(tmp_path_factory, wheel):
    """Runs Python with the wheel installed, and gives what it prints."""
    folder = tmp_path_factory.mktemp("site")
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
    assert python("-c", script) == "('calibrated', 462)\n"


def test_the_wheel_installs_the_command(python):
    assert "calibrated" in python("bin/scorecast", "rank", DEMO / "hub")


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


@pytest.mark.skipif(sys.platform != "linux", reason="skipped, as this is not Linux")
def test_the_wheel_suits_an_old_linux(wheel):
    tag = f"manylinux_2_28_{platform.machine()}"
    verdict = subprocess.check_output([sys.executable, "-m", "auditwheel", "show", wheel], text=True)
    [oldest] = re.findall(r'consistent with the following platform tag: "manylinux_2_(\d+)_', " ".join(verdict.split()))
    assert wheel.name.endswith(f"-{tag}.whl")
    assert int(oldest) <= 28


def test_duckdb_s_exceptions_pass_through_the_wheel_s_file(python):
    script = """if True:
        import duckdb, scorecast
        db = scorecast.connect(config={"memory_limit": "1MB", "threads": 1})
        try:
            db.execute("SELECT copula_sample('gumbel', [2], 100, i) FROM range(2048) t(i)").fetchall()
        except duckdb.OutOfMemoryException:
            print("refused")"""
    assert python("-c", script) == "refused\n"


def test_the_wheel_and_the_archive_carry_the_notices(wheel):
    notices = zipfile.ZipFile(wheel).read("scorecast/THIRD_PARTY_NOTICES.txt")
    assert all(text in notices for text in [b"\nminijinja ", b"\nzstd-sys ", b"Apache Arrow", b"Permission is hereby"])
    assert b"proptest" not in notices
    [path] = (ROOT / "dist").glob("repository-*.tar.gz")
    with tarfile.open(path) as archive:
        assert archive.extractfile("repository/THIRD_PARTY_NOTICES.txt").read() == notices
        served = {name.split("/")[1] for name in archive.getnames() if name.endswith(".duckdb_extension")}
    assert served == {f"v{version}" for version in VERSIONS} >= {"v1.4.5", "v1.5.6", "v2.0.0", "v2.0.1"}
