"""What a server's processes use, all together."""

import time
from contextlib import suppress

import psutil

from benchmarks.harness import Server


def _family(server: Server) -> list[psutil.Process]:
    parent = psutil.Process(server.process.pid)
    return [parent, *parent.children(recursive=True)]


def cpu_seconds(server: Server) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in _family(server))


def cpu_seconds_elsewhere(server: Server) -> float:
    """Of the whole machine, apart from the server and this process."""
    whole = psutil.cpu_times()
    busy = whole.user + whole.system + getattr(whole, "nice", 0) + getattr(whole, "steal", 0)
    return float(busy - cpu_seconds(server) - time.process_time())


def megabytes(server: Server) -> float:
    """All that the first process has resident, and what each of the others has to itself."""
    parent, *workers = _family(server)
    total = parent.memory_info().rss
    for worker in workers:
        with suppress(psutil.NoSuchProcess):
            total += worker.memory_full_info().uss
    return total / 1e6
