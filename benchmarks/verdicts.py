"""The time of each verdict and of the mortality region map, beside another checkout's.

python -m benchmarks.verdicts CHECKOUT
"""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.harness import ROOT

CASES = (
    ("/mortality", "regions"),
    ("/mortality?alpha=0.5&d=0.5&delta=0.5&regions_x=delta", "regions"),
    ("/mortality", "verdict"),
    ("/mortality?s=3", "verdict"),
    ("/mortality?alpha=0.5&d=0.5&delta=0.5", "verdict"),
    ("/", "verdict"),
    ("/self-limitation", "verdict"),
)
_TIMER = """
import json, sys, time
from coexist_core import from_link
try:
    from layouts.catalogue import PAGES
except ImportError:
    from callbacks import PAGES
panels = {(page.model.id, panel.id): panel for page in PAGES for panel in page.panels}
def once(link, name):
    scenario = from_link(link)
    start = time.thread_time()
    panels[scenario.schema.model, name].draw(scenario, lambda analysis, s: analysis(s))
    return time.thread_time() - start
repeats, cases = {"regions": 4, "verdict": 25}, json.loads(sys.argv[1])
print([min(once(*case) for _ in range(repeats[case[1]])) for case in cases])
"""


def _times(checkout: Path) -> list[float]:
    command = [sys.executable, "-c", _TIMER, json.dumps(CASES)]
    return list(json.loads(subprocess.check_output(command, cwd=checkout)))


def main() -> None:
    rounds = [(_times(Path(sys.argv[1])), _times(ROOT)) for _ in range(2)]
    for index, (link, panel) in enumerate(CASES):
        before, now = (min(times[side][index] for times in rounds) for side in (0, 1))
        print(f"{panel:8}{link:55}{1e3 * before:7.1f} →{1e3 * now:7.1f} ms  {now / before:.2f}×")


if __name__ == "__main__":
    main()
