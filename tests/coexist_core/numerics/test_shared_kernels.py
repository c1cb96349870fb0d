"""Kernels that another user compiled, and a lock that another process holds."""

import os
import subprocess
import sys

import pytest
from filelock import FileLock

from benchmarks.harness import ROOT
from coexist_core.numerics import compiling
from coexist_core.rarity_cost.equations import step

AS_A_STUDENT = """
import gc
from numba.core.dispatcher import Dispatcher
from coexist_core import rarity_cost, warm

rarity_cost.equilibria(rarity_cost.MODEL.scenario())
kernels = [each for each in gc.get_objects() if isinstance(each, Dispatcher)]
print(sum(sum(each.stats.cache_hits.values()) for each in kernels) > 0)
print(sum(sum(each.stats.cache_misses.values()) for each in kernels), warm.is_compiled())
print(warm.kernel_folder())
"""


@pytest.mark.skipif("NUMBA_CACHE_DIR" in os.environ, reason="The kernels are kept elsewhere")
def test_a_user_who_cannot_write_beside_the_source_compiles_nothing(tmp_path):
    # What Numba falls back on for such a user. Root could write there whatever the permissions.
    own = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserWideCacheLocator", "XDG_CACHE_HOME": str(tmp_path)}
    command = [sys.executable, "-c", AS_A_STUDENT]
    said = subprocess.check_output(command, cwd=ROOT, env=os.environ | own, text=True).split()
    assert said[:3] == ["True", "0", "True"]
    assert said[3].startswith(str(tmp_path))


def test_waiting_for_the_lock_is_said(monkeypatch, tmp_path):
    monkeypatch.setattr(compiling, "_PATIENCE", 0.01)
    monkeypatch.setattr(step._cache, "_cache_path", str(tmp_path))
    lock, said = FileLock(tmp_path / "kernels.lock", thread_local=False), []
    monkeypatch.setattr(
        compiling._log, "warning", lambda *words: (said.append(words), lock.release())
    )
    lock.acquire()
    with step._cache._locked():
        assert str(tmp_path) in said[0][1]
