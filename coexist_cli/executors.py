"""Where a sweep's work is done: in this process, on this computer's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import loky

from coexist_core import InputError
from coexist_core.version import engine_version

_MOST_ON_WINDOWS = 61
"""A pool there cannot wait for more."""


def _leave_with_parent() -> None:
    """Ctrl+C is for the parent to handle, and a killed parent must leave no workers behind."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(scheduler: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the checkout, run: pip install '.[dask]'"
        ) from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from None
    with client:
        versions = client.run(engine_version, on_error="return")
        if strangers := [
            worker for worker, version in versions.items() if version != engine_version()
        ]:
            raise InputError(
                f"The Dask worker at {strangers[0]} lacks this version of Coexist, or of NumPy."
            )
        yield client.get_executor(pure=False), max(2, sum(client.nthreads().values()))


@contextmanager
def executor(workers: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many tasks it can do at once."""
    if scheduler:
        with _cluster(scheduler) as cluster:
            yield cluster
        return
    count = workers or loky.cpu_count()
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    # Every core has a worker already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Spawned, so that workers do not inherit the lock on the file.
    spawn = multiprocessing.get_context("spawn")
    pool: Executor = (
        ThreadPoolExecutor(1)
        if count == 1
        else ProcessPoolExecutor(count, spawn, _leave_with_parent)
    )
    try:
        yield pool, count
    finally:
        pool.shutdown(cancel_futures=True)
