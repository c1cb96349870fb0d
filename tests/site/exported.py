"""The static site, built once for all the test processes, and kept until its inputs change."""

import os
import subprocess
import sys
from functools import cache

from filelock import FileLock

from benchmarks.harness import ROOT

KEPT = ROOT / ".venv" / "site-cache"


def export(folder, lessons):
    command = [sys.executable, "-m", "coexist_cli", "site", folder, "--lessons", lessons]
    environment = os.environ | {"COEXIST_CACHE_DIR": str(KEPT)}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@cache
def exported():
    """With tests/own_lesson.md as the lesson `bees`."""
    lessons, mark = KEPT / "lessons", KEPT / "run"
    lessons.mkdir(parents=True, exist_ok=True)
    run = os.environ.get("PYTEST_XDIST_TESTRUNUID", str(os.getpid()))
    with FileLock(KEPT / "export.lock"):
        if not (mark.exists() and mark.read_text() == run):
            (lessons / "bees.md").write_bytes((ROOT / "tests/own_lesson.md").read_bytes())
            export(KEPT / "export", lessons)
            mark.write_text(run)
    return KEPT / "export"
