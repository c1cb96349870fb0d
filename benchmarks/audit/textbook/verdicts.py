"""Compares the engine's verdict on a typed model with the recorded answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.audit.textbook import stability
from benchmarks.audit.textbook.answers import same_place
from benchmarks.audit.textbook.record import Attractor, Model
from benchmarks.audit.textbook.rescaling import Units, random_units, retype, usual_units
from coexist_core import custom
from coexist_core.errors import InputError, TooMuchWorkError

UNDECIDED = "undecided"
_MOST_RESIDUAL = 1e-5
_RISK_TOLERANCE = 0.005
"""Rounding may tip a few runs in a thousand across the threshold."""


@dataclass(frozen=True)
class Fault:
    kind: str
    detail: str


@dataclass(frozen=True)
class Trial:
    model: Model
    units: Units
    faults: list[Fault]

    @property
    def status(self) -> str:
        if not self.faults:
            return "right"
        return UNDECIDED if all(fault.kind == UNDECIDED for fault in self.faults) else "wrong"

    def __str__(self) -> str:
        faults = "; ".join(f"{fault.kind}: {fault.detail}" for fault in self.faults)
        return f"{self.status}: {self.model.name} ({self.units}): {faults}"


def _in_usual_units(reported: Any, units: Units) -> Attractor:
    if reported.kind in ("heteroclinic", "unbounded"):
        return Attractor(reported.kind)
    present = tuple(reported.present)
    if reported.kind != "point":
        period = reported.period if reported.kind == "cycle" else 0
        return Attractor(reported.kind, present, period=period)
    densities = enumerate(np.divide(reported.low, units.densities).tolist(), 1)
    return Attractor("point", present, tuple(x if i in present else 0.0 for i, x in densities))


def _listed(attractors: list[Attractor]) -> str:
    return " and ".join(map(str, attractors)) or "none"


def _attractor_faults(model: Model, found: list[Attractor]) -> Iterator[Fault]:
    expected = model.attractors
    if model.totals:
        # The typed start picks one point from a line of them, so either word is true.
        lines = {a.present: a for a in expected if a.kind == "neutral"}
        found = [lines.get(a.present, a) if a.kind == "point" else a for a in found]
    detail = f"{_listed(found)}, not {_listed(expected)}"
    places, true_places = ([a.at for a in each if a.at] for each in (found, expected))
    periods, true_periods = ({a.period for a in each if a.period} for each in (found, expected))
    if {(a.kind, a.present) for a in found} != {(a.kind, a.present) for a in expected}:
        yield Fault("attractors", detail)
    elif len(places) != len(true_places) or not all(
        any(same_place(place, true) for place in places) for true in true_places
    ):
        yield Fault("place", detail)
    elif model.discrete and periods != true_periods:
        yield Fault("period", detail)


def _point_faults(model: Model, found: list[Attractor]) -> Iterator[Fault]:
    # The empty state is left to the list of attractors: it may be a stop, or 0/0.
    for attractor in (a for a in found if a.at and a.present):
        at = np.array(attractor.at)
        if not stability.residual(model, at) < _MOST_RESIDUAL:
            yield Fault("residual", f"the {attractor} is no equilibrium")
        elif stability.return_rate(model, at) < -1:
            yield Fault("stability", f"the {attractor} repels")


def faults_of(model: Model, units: Units, verdict: Any) -> Iterator[Fault]:
    found = [_in_usual_units(a, units) for a in verdict.attractors]
    if verdict.outcome == UNDECIDED:
        yield Fault(UNDECIDED, f"it is {model.outcome}")
    else:
        if verdict.outcome != model.outcome:
            yield Fault("outcome", f"{verdict.outcome}, not {model.outcome}")
        yield from _attractor_faults(model, found)
    yield from _point_faults(model, found)
    with_noise = getattr(verdict, "outcome_with_noise", None)
    if with_noise == UNDECIDED and model.outcome_with_noise:
        yield Fault(UNDECIDED, f"with noise it is {model.outcome_with_noise}")
    elif with_noise != model.outcome_with_noise:
        yield Fault("noise", f"{with_noise}, not {model.outcome_with_noise}")


def _risk_faults(risk: float | None, usual_risk: float | None) -> Iterator[Fault]:
    if risk is None:
        yield Fault("risk", "none is given")
    elif usual_risk is not None and abs(risk - usual_risk) > _RISK_TOLERANCE:
        yield Fault("risk", f"{risk:g}, but {usual_risk:g} as typed")


def trials(model: Model, seed: int, rescalings: int) -> list[Trial]:
    """The model as typed, and then in other units, if it has any."""
    others = [random_units(model, seed, number) for number in range(rescalings)]
    done, usual_risk = [], None
    for units in [usual_units(model), *(other for other in others if not other.are_usual)]:
        try:
            verdict = custom.verdict(custom.MODEL.scenario(eq=retype(model, units)))
        except (InputError, TooMuchWorkError) as error:
            done.append(Trial(model, units, [Fault("refused", str(error))]))
            continue
        faults = list(faults_of(model, units, verdict))
        if model.outcome_with_noise:
            risk = verdict.risk.p_loss if verdict.risk else None
            usual_risk = risk if units.are_usual else usual_risk
            faults += _risk_faults(risk, usual_risk)
        done.append(Trial(model, units, faults))
    return done
