"""Runs every textbook model, and prints what is wrong and the totals."""

from collections import Counter

from tqdm import tqdm

from benchmarks.audit.textbook.answers import doubts
from benchmarks.audit.textbook.models import FIELDS, MODELS
from benchmarks.audit.textbook.verdicts import UNDECIDED, Trial, trials

MOST_UNDECIDED = 3
"""Models, in any of their units."""
_STATUSES = ("right", UNDECIDED, "wrong")


def check_answers(seed: int) -> bool:
    """Whether simulation confirms every recorded answer."""
    doubted = 0
    for model in tqdm(MODELS, disable=None):
        if found := doubts(model, seed):
            doubted += 1
            tqdm.write(f"simulation of {model.name} finds: {'; '.join(found)}")
    print(f"{len(MODELS)} recorded answers; simulation disagrees with {doubted}.")
    return not doubted


def _row(label: str, done: list[Trial]) -> str:
    counts = Counter((trial.units.are_usual, trial.status) for trial in done)
    cells = (counts[usual, status] for usual in (True, False) for status in _STATUSES)
    return f"{label:14}" + "".join(f"{cell:11}" for cell in cells)


def _table(done: list[Trial]) -> str:
    lines = [f"{'':14}{'As typed':>33}{'Rescaled':>33}"]
    lines.append(f"{'Field':14}" + "".join(f"{status:>11}" for status in _STATUSES * 2))
    for field, models in FIELDS.items():
        lines.append(_row(field, [trial for trial in done if trial.model in models]))
    return "\n".join([*lines, _row("all", done)])


def check_verdicts(seed: int, rescalings: int) -> bool:
    """Whether the engine gets no model wrong, and leaves few undecided."""
    done: list[Trial] = []
    for model in tqdm(MODELS, disable=None):
        for trial in trials(model, seed, rescalings):
            done.append(trial)
            if trial.faults:
                tqdm.write(str(trial))
    wrong, undecided = (
        len({trial.model.name for trial in done if trial.status == status})
        for status in ("wrong", UNDECIDED)
    )
    print(_table(done))
    print(f"{len(MODELS)} textbook models; {wrong} wrong and {undecided} undecided in some units.")
    return not wrong and undecided <= MOST_UNDECIDED
