"""A first start, with no kernel compiled: when does the browser show what?"""

import sys
import tempfile
import time
from urllib.error import HTTPError

from benchmarks.harness import (
    LAPTOP,
    chromium,
    fetch,
    launched,
    machine,
    report,
    settle,
    wait_until,
)


def _answers(address: str) -> bool:
    try:
        return bool(fetch(address, timeout=600))
    except HTTPError:
        return True


def first_start() -> list[float]:
    """Seconds until there is something to look at, until the pictures, and until it is healthy."""
    with tempfile.TemporaryDirectory() as empty, chromium() as browser:
        cold = {"NUMBA_CACHE_DIR": f"{empty}/kernels", "COEXIST_CACHE_DIR": f"{empty}/cache"}
        page, began, times = browser.new_page(viewport=LAPTOP), time.perf_counter(), []
        with launched(environment=cold | {"COEXIST_WARM_PRESETS": "1"}) as server:
            wait_until(lambda: _answers(server.address), "the server answers")
            page.goto(server.address)
            times.append(time.perf_counter() - began)
            page.wait_for_selector(".ready", timeout=600_000)
            settle(page)
            times.append(time.perf_counter() - began)
            server.wait_until_ready()
            return [*times, time.perf_counter() - began]


def main() -> int:
    print(machine())
    shown, pictures, ready = first_start()
    report("The browser shows something", f"{shown:.1f} s")
    report("Every page is ready", f"{ready:.1f} s")
    title, met = "The main page has its pictures", pictures <= ready / 2
    return int(not report(title, f"{pictures:.1f} s", "≤ half of that", met))


if __name__ == "__main__":
    sys.exit(main())
