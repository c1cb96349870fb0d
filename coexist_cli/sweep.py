"""`coexist sweep`"""

import sys
from collections import deque
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Future
from pathlib import Path

from tqdm import tqdm

from coexist_cli.executors import executor
from coexist_cli.sweep_file import open_sweep
from coexist_core.catalogue import locate_for
from coexist_core.files.export import csv_rows
from coexist_core.sweeps import SweepPlan, plan_sweep, read_values

_TASK_STEPS = 1e8
_CELL_OVERHEAD = 5e5
_TASKS_AHEAD = 4


def compute(plan: SweepPlan, start: int, stop: int) -> bytes:
    return csv_rows(plan.rows(start, stop))


def sweep(
    name: str, link: str, vary: Sequence[str], out: Path, workers: int | None, scheduler: str | None
) -> int:
    model, query = locate_for(name, link)
    analysis = model.analysis(name)
    scenario = model.read(query, analysis)
    plan = plan_sweep(analysis, scenario, [read_values(scenario.schema, text) for text in vary])
    cell_steps = analysis.cost(analysis.inputs(scenario)).steps + _CELL_OVERHEAD
    with executor(workers, scheduler) as (pool, width), open_sweep(out, plan) as file:
        plan = file.plan
        if caution := file.caution():
            print(caution, file=sys.stderr)
        size = max(1, min(int(_TASK_STEPS / cell_steps), plan.cells // (_TASKS_AHEAD * width)))
        # Tasks are written in order, and only a few run ahead, so memory stays flat.
        waiting: deque[tuple[int, Future[bytes]]] = deque()
        asked = file.cells
        try:
            with tqdm(total=plan.cells, initial=file.cells, unit="cell", disable=None) as bar:
                while file.cells < plan.cells:
                    while asked < plan.cells and len(waiting) < _TASKS_AHEAD * width:
                        count = min(size, plan.cells - asked)
                        waiting.append((count, pool.submit(compute, plan, asked, asked + count)))
                        asked += count
                    count, task = waiting.popleft()
                    file.add(task.result(), count)
                    bar.update(count)
        except (KeyboardInterrupt, BrokenExecutor) as stop:
            why = "A worker died" if isinstance(stop, BrokenExecutor) else "Interrupted"
            print(
                f"{why} after {file.cells:,} of {plan.cells:,} cells. The same command goes on "
                "from there.",
                file=sys.stderr,
            )
            return 1 if isinstance(stop, BrokenExecutor) else 130
    print(f"{out} holds all {plan.cells:,} cells.", file=sys.stderr)
    return 0
