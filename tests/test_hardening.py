import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest
from support import DEMO, EXTENSION, ROOT, connect, one

HUB = str(DEMO / "hub")


def test_hostile_arguments_give_a_value_or_a_clean_error():
    # The timeout is there to catch a hang. A panic, even one that is caught, writes to stderr.
    run = subprocess.run(
        [sys.executable, ROOT / "tests/sweep.py", "1", "200"], capture_output=True, text=True, timeout=400
    )
    *called, megabytes = run.stdout.split()
    assert (run.returncode, run.stderr) == (0, ""), called[-1:]
    assert len(set(called)) > 200
    assert int(megabytes) < 1000


def test_many_connections_at_once(db):
    def work(number):
        # Some share a database, and the others load the extension meanwhile.
        with db.cursor() if number % 2 else connect() as connection:
            coppit = one(connection, "SELECT coppit_copula([0.3, 0.6, 0.5], 'gaussian', [0.5, 0.1, 0.2])")
            return coppit, one(connection, "SELECT round(sum(wis), 6) FROM scorecast.score_hub(?)", HUB)

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(work, range(8)))) == 1


@pytest.mark.parametrize(
    ("before", "after", "catalog"),
    [
        ("BEGIN; CREATE TABLE mine AS SELECT 1", "ROLLBACK", "scorecast"),
        ("CREATE SCHEMA scorecast", "", "scorecast.main"),
        ("ATTACH ':memory:' AS scorecast", "", "scorecast_macros"),
    ],
)
def test_loading_beside_the_user_s_own_work(before, after, catalog):
    with duckdb.connect(config={"allow_unsigned_extensions": True}) as db:
        db.execute(f"{before}; LOAD '{EXTENSION}'; {after}")
        assert one(db, f"SELECT count(wis) FROM {catalog}.score_hub(?)", HUB) == 2022
        assert one(db, "SELECT count(*) FROM duckdb_tables()") == 0


@pytest.mark.parametrize("macro", ["read_hub", "hub_quantiles", "hub_samples", "score_hub", "hub_report"])
def test_no_macro_reads_a_file_without_external_access(db, macro):
    db.execute("SET enable_external_access = false")
    with pytest.raises(duckdb.PermissionException):
        db.execute(f"FROM scorecast.{macro}(?)", [HUB])
