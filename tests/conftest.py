import gc
import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from coexist_server.collector import collect_rarely

collect_rarely()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Importing `app` builds a server, which must not touch the user's own cache.
_CACHE = tempfile.TemporaryDirectory(prefix="coexist-tests-", ignore_cleanup_errors=True)
os.environ["COEXIST_CACHE_DIR"] = _CACHE.name


def pytest_collection_finish():
    """What has been imported stays to the end, so no collection of garbage need walk it."""
    gc.freeze()


@pytest.fixture(scope="session")
def reference():
    """The folder of results from the authors' own code."""
    folder = os.environ.get("COEXIST_REFERENCE_DIR")
    if not folder:
        pytest.skip("COEXIST_REFERENCE_DIR is not set, so the authors' results are not at hand")
    return Path(folder) / "reference"


@pytest.fixture(scope="session")
def client():
    from app import server

    return server.test_client()
