"""The families side by side: which fits best, and whether the verdicts depend on the choice."""

from typing import NamedTuple

from coexist_core.field_data.experiments.estimates import as_reading, has_pairs
from coexist_core.field_data.experiments.study import FITTED, Study
from coexist_core.field_data.families import Family
from coexist_core.field_data.judging.invasion import INCOMPLETE, OUTCOMES
from coexist_core.field_data.judging.verdicts import judge
from coexist_core.field_data.reading.accounts import Reading

Pair = tuple[str, str, str | None]
"""Species 1, species 2 and the treatment."""


class Rival(NamedTuple):
    family: Family
    aic: float
    """Summed over the trials."""
    behind: float
    """Its AIC less the lowest."""
    close: bool
    """Whether it fits nearly as well as the best. One that does not is given no say."""
    others: dict[Pair, int]
    """Its outcome for each pair on which it differs from the family that is used."""

    @property
    def changed(self) -> list[str]:
        return [
            f"{one} × {two}" + (f" ({group})" if group else "") for one, two, group in self.others
        ]


def pair_outcomes(reading: Reading) -> dict[Pair, int]:
    verdicts, _ = judge(reading)
    codes = verdicts.codes.clip(max=INCOMPLETE).tolist()
    return dict(zip(verdicts.names, codes, strict=True))


def compare(study: Study) -> list[Rival]:
    """From the best fit to the worst."""
    best, ours, rivals = study.best, None, []
    for each in map(study.in_family, FITTED):
        behind, others = max(0.0, each.aic - best.aic), {}
        if behind <= best.close and each is not study and has_pairs(study):
            ours = ours or pair_outcomes(as_reading(study))
            theirs = pair_outcomes(as_reading(each))
            others = {pair: code for pair, code in theirs.items() if code != ours[pair]}
        rivals.append(Rival(each.family, each.aic, behind, behind <= best.close, others))
    return sorted(rivals, key=lambda rival: round(rival.aic, 3))


def other_verdict(title: str, pair: Pair, code: int, *, better: bool) -> str:
    """What another equation says of a pair, as a sentence."""
    outcome = OUTCOMES[code].replace("-", " ")
    outcome = {f"species{i + 1} wins": f"{pair[i]} wins" for i in (0, 1)}.get(outcome, outcome)
    says = "has no verdict" if code == INCOMPLETE else f"gives “{outcome}”"
    return f"{title} fits {'better' if better else 'about as well'}, and {says}."


def disputes(study: Study, rivals: list[Rival]) -> dict[Pair, str]:
    """As `Reading.disputes`."""
    found: dict[Pair, list[str]] = {}
    for rival in rivals:
        better = study.aic - rival.aic > study.best.close
        for pair, code in rival.others.items():
            said = other_verdict(rival.family.title, pair, code, better=better)
            found.setdefault(pair, []).append(said)
    return {pair: " ".join(sentences) for pair, sentences in found.items()}
