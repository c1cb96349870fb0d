"""python -m benchmarks.audit [--scenarios N] [--seed N] [--workers N]"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tqdm import tqdm

from benchmarks.audit.report import Report, audit

_BATCH = 600


def main() -> int:
    parser = argparse.ArgumentParser(description="Test every verdict against simulation.")
    parser.add_argument("--scenarios", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    numbers, total = range(options.scenarios), Report()
    batches = [numbers[start : start + _BATCH] for start in numbers[::_BATCH]]
    with ProcessPoolExecutor(options.workers) as pool:
        reports = pool.map(partial(audit, options.seed), batches)
        for report in tqdm(reports, total=len(batches), disable=None):
            total.add(report)
            for fault in report.faults:
                print(fault, flush=True)
    print(*total.disagreements[len(total.faults) :], total.table(), sep="\n")
    print(f"{len(numbers):,} scenarios; {len(total.disagreements)} disagreements.")
    return bool(total.disagreements)


if __name__ == "__main__":
    sys.exit(main())
