"""What a server's processes use, all together."""

from contextlib import suppress

import psutil

from benchmarks.harness import Server


def _family(server: Server) -> list[psutil.Process]:
    parent = psutil.Process(server.process.pid)
    return [parent, *parent.children(recursive=True)]


def cpu_seconds(server: Server) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in _family(server))


def machine_seconds() -> float:
    """The processor time of every program on the machine."""
    whole = psutil.cpu_times()
    extra = sum(getattr(whole, kind, 0) for kind in ("nice", "steal", "softirq"))
    return float(whole.user + whole.system + extra)


def megabytes(server: Server) -> float:
    """All that the first process has resident, and what each of the others has to itself."""
    parent, *workers = _family(server)
    total = parent.memory_info().rss
    for worker in workers:
        with suppress(psutil.NoSuchProcess):
            total += worker.memory_full_info().uss
    return total / 1e6
