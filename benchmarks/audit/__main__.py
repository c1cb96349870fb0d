"""python -m benchmarks.audit [--only PART] [--scenarios N] [--rescalings N] [--seed N]"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tqdm import tqdm

from benchmarks.audit.report import Report, audit
from benchmarks.audit.textbook.report import check_answers, check_verdicts

_BATCH = 600
_OF_THE_ENGINE = ("built-in", "textbook")


def check_built_in(seed: int, scenarios: int, workers: int | None) -> bool:
    numbers, total = range(scenarios), Report()
    batches = [numbers[start : start + _BATCH] for start in numbers[::_BATCH]]
    with ProcessPoolExecutor(workers) as pool:
        reports = pool.map(partial(audit, seed), batches)
        for report in tqdm(reports, total=len(batches), disable=None):
            total.add(report)
            for fault in report.faults:
                print(fault, flush=True)
    print(*total.disagreements[len(total.faults) :], total.table(), sep="\n")
    print(f"{len(numbers):,} scenarios; {len(total.disagreements)} disagreements.")
    return not total.disagreements


def main() -> int:
    parser = argparse.ArgumentParser(description="Test every verdict against simulation.")
    parser.add_argument(
        "--only",
        choices=["built-in", "textbook", "textbook-answers"],
        help="the built-in models' verdicts, the typed textbook models' verdicts, "
        "or the textbook models' recorded answers against SciPy",
    )
    parser.add_argument("--scenarios", type=int, default=100_000, help="of the built-in models")
    parser.add_argument("--rescalings", type=int, default=5, help="of each textbook model")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, help="for the built-in models")
    options = parser.parse_args()
    parts = {
        "built-in": partial(check_built_in, options.seed, options.scenarios, options.workers),
        "textbook-answers": partial(check_answers, options.seed),
        "textbook": partial(check_verdicts, options.seed, options.rescalings),
    }
    passed = [parts[name]() for name in ([options.only] if options.only else _OF_THE_ENGINE)]
    return not all(passed)


if __name__ == "__main__":
    sys.exit(main())
