"""Getting every kernel compiled before it is needed, by running each analysis on small inputs.

Run as a program, it does the tasks that it is given, and prints a line after each.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import loky

from coexist_core.catalogue import MODELS
from coexist_core.custom.gallery import COMPETITION
from coexist_core.errors import InputError
from coexist_core.field_data.communities.sets import sets_of
from coexist_core.field_data.examples import RAW_TEMPLATES, gause
from coexist_core.field_data.experiments.study import Method, Study
from coexist_core.field_data.fits import fitted
from coexist_core.field_data.judging.dynamics import competitors_in, steps_in_year
from coexist_core.field_data.judging.invasion import by_invasion
from coexist_core.field_data.judging.stable_points import have_crossings
from coexist_core.field_data.judging.stress import conditions
from coexist_core.field_data.judging.verdicts import judge
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.sheets import Source
from coexist_core.field_data.results import Pairs
from coexist_core.field_data.series.models import SeriesMethod
from coexist_core.field_data.series.study import SeriesStudy
from coexist_core.numerics.compiling import installed_kernels
from coexist_core.rarity_cost.equations import step
from coexist_core.version import engine_version

Chores = Sequence[Sequence[str]]
"""Lists of tasks. Those in one list share kernels, so one process should do them all."""

FIRST: Chores = [
    [f"rarity-cost/{name}" for name in names]
    for names in (
        ("equilibria", "regions", "tipping-point", "phase-plane"),
        ("trajectories", "extinction-map", "basin-exit"),
    )
]
"""What the main page opens with."""
LATER: Chores = [
    *(
        [f"{model.id}/{each.name}" for each in model.analyses]
        for model in reversed(MODELS.values())
    ),
    ["field-data"],
]
_SMALL = {"map_size": 3, "regions_size": 5, "every": 1000}
"""The same kernels run at any size, and every start of a server waits for these."""


def _exercise_field_data() -> None:
    # The errors, the facilitation and the K each reach kernels of their own.
    table = b"sp,lambda,se,K,A,B,C\nA,3,0.1,9,1,0.2,-0.1\nB,3,0.1,9,0.2,1,0\nC,3,0.1,9,0,0,1"
    reading = read([Source("warm.csv", table)], Choices(model="beverton-holt"))
    few = replace(reading, limits=replace(reading.limits, pair_draws=600))
    pairs = Pairs.of(few, conditions(uncertain=True, b=0.01, runs=1, years=1))
    have_crossings(pairs.verdicts.table(pairs.verdicts.coexisting))
    steps_in_year(*competitors_in(pairs.verdicts.table(pairs.verdicts.coexisting)[0]))
    by_invasion(0.0, 0.0)
    # So do years, and sets of species that cycle.
    years = b"".join(
        b"%d,%s\n" % (y, row)
        for y in (1, 2)
        for row in (b"A,1,.5,50,1,.2,.1", b"B,1,.5,40,.2,1,.1", b"C,.5,.5,60,.1,.3,1")
    )
    verdicts = judge(
        read([Source("warm.csv", b"year,sp,g,s,lambda,A,B,C\n" + years)], Choices(model="ricker"))
    )[0]
    sets_of(verdicts)[0].record()
    Study.of(read([RAW_TEMPLATES[0].source], Choices()), Method()).draws(1, 0, 1)
    series = read([gause()], Choices())
    for method in (SeriesMethod(), SeriesMethod(None, COMPETITION, variables={"P. aurelia": "N1"})):
        fitted(SeriesStudy(series, method), 1, conditions())


def exercise(task: str) -> None:
    if task == "field-data":
        return _exercise_field_data()
    name, _, part = task.partition("/")
    model = MODELS[name]
    analysis = model.analysis(part)
    small = {name: size for name, size in _SMALL.items() if name in model.schema.fields}
    for values in ({}, *model.other_paths):
        inputs = analysis.draft(analysis.inputs(model.scenario(**small | dict(values))))
        # Not every analysis applies to every typed model.
        with suppress(InputError):
            analysis.compute(next(iter(analysis.split(inputs))))
    return None


def kernel_folder() -> Path:
    """Where Numba keeps the main model's kernels: a folder that it has found it can write to."""
    kernel: Any = step
    return Path(kernel.stats.cache_path)


def _mark() -> Path:
    target = f"{sys.implementation.cache_tag}-{os.environ.get('NUMBA_CPU_NAME', 'host')}"
    return kernel_folder() / f"compiled-{engine_version()}-{target}"


def is_compiled() -> bool:
    """Whether every kernel of this version is on disk."""
    installed = installed_kernels(step)
    return _mark().exists() or bool(installed and (installed / _mark().name).exists())


def compile_apart(
    chores: Chores, done: Callable[[], None] = lambda: None, *, gently: bool = False
) -> None:
    """In a process for each list, which fills the cache on disk. `done` follows each task.

    A process that fails is passed over, since `warm_up` meets the same fault and reports it.
    A pool of `multiprocessing` would import the main module again, and so start another server.
    """

    def compile_list(tasks: Sequence[str]) -> None:
        command = [sys.executable, "-m", __name__, "gently" if gently else "at-once", *tasks]
        root, quiet = Path(__file__).parent.parent, subprocess.DEVNULL
        with (
            suppress(OSError),
            subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=quiet) as process,
        ):
            for _ in process.stdout or ():
                done()

    # Each takes some 400 MB while it compiles.
    with ThreadPoolExecutor(min(loky.cpu_count(), 4)) as pool:
        list(pool.map(compile_list, chores))


def load(chores: Chores) -> None:
    for tasks in chores:
        for task in tasks:
            exercise(task)


def warm_up() -> None:
    """Compile every kernel, or load it from disk."""
    if not is_compiled() and loky.cpu_count() > 1:
        compile_apart([*FIRST, *LATER])
    load(LATER)
    mark_compiled()


def mark_compiled() -> None:
    with suppress(OSError):
        _mark().touch()


if __name__ == "__main__":
    if "gently" in sys.argv and hasattr(os, "nice"):
        os.nice(10)
    for given in sys.argv[2:]:
        exercise(given)
        print(flush=True)
