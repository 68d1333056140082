import pytest

pytest.register_assert_rewrite("support")

from support import IS_DUCKDB_1, ROOT, connect  # noqa: E402


def pytest_runtest_setup(item):
    if IS_DUCKDB_1 and item.get_closest_marker("needs_2_0"):
        pytest.skip("skipped, as it needs DuckDB 2.0; test_loading.py has what happens before that")


@pytest.fixture
def db():
    with connect() as connection:
        yield connection


@pytest.fixture
def real_data(monkeypatch):
    """Works in the folder that has a real hub in data/, and R's answers for it in expected/."""
    folder = ROOT.parent / "shared"
    if not (folder / "expected").is_dir():
        pytest.skip(f"skipped, as the real hub and R's answers are not in {folder}")
    monkeypatch.chdir(folder)
