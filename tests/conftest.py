import os

import pytest
from hypothesis import settings

# Two test processes share two cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# The longest file starts first, or it would end alone. While it compiles the kernels, the other process needs none.
FIRST = (
    "tests/pipeline/test_main_job",
    "tests/data/",
    "tests/compounds/",
    "tests/pipeline/",
    "tests/report/",
    "tests/cli/",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [*map(item.nodeid.startswith, FIRST), True].index(True))


@pytest.fixture
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
