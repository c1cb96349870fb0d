"""Getting every kernel compiled before it is needed."""

import os
import subprocess
import sys
from itertools import product
from pathlib import Path
from typing import Any

from coexist_core.catalogue import MODELS
from coexist_core.field_data import Pairs, example
from coexist_core.field_data.judging.stress import conditions
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.rarity_cost.equations import step


def _exercise(*models: str) -> None:
    for model in map(MODELS.__getitem__, models):
        for analysis, values in product(model.analyses, ({}, *model.other_paths)):
            inputs = analysis.draft(analysis.inputs(model.scenario(**values)))
            analysis.compute(next(iter(analysis.split(inputs))))


def kernel_folder() -> Path:
    """Where Numba keeps the main model's kernels: a folder that it has found it can write to."""
    kernel: Any = step
    return Path(kernel.stats.cache_path)


def _is_first_start() -> bool:
    pattern = f"*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"
    return not any(kernel_folder().glob(pattern))


def warm_up() -> None:
    """Compile every kernel, or load it from disk, by running each analysis on small inputs."""
    if _is_first_start() and (os.cpu_count() or 1) > 1:
        # Another process fills the disk cache for half of the models meanwhile.
        first, second = list(MODELS)[: len(MODELS) // 2], list(MODELS)[len(MODELS) // 2 :]
        code = f"from coexist_core.warm import _exercise; _exercise(*{second})"
        with subprocess.Popen([sys.executable, "-c", code], cwd=Path(__file__).parent.parent):
            _exercise(*first)
    _exercise(*MODELS)
    Pairs.of(read([example()], Choices(model="ricker")), conditions(runs=1, years=1))
