"""A table that gives each species' growth when rare, and no equation."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexist_core.analyses.outcomes import BOTH_LOST
from coexist_core.field_data.families import IN_LOGS, Family
from coexist_core.field_data.judging.annuals import Community, Input, pairs_of
from coexist_core.field_data.judging.dynamics import BY_RATES, EXPONENTS, MEASURED, OWN_B
from coexist_core.field_data.judging.invasion import INCOMPLETE, by_invasion
from coexist_core.field_data.reading.estimates import Estimates, Group
from coexist_core.field_data.reading.values import Value
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled


@compiled
def _outcomes(first: Floats, second: Floats) -> Ints:
    codes = np.empty(len(first), np.int64)
    for i in range(len(codes)):
        known = not (math.isnan(first[i]) or math.isnan(second[i]))
        codes[i] = by_invasion(first[i], second[i]) if known else INCOMPLETE
    return codes


def judged_by_rates(rates: Floats, alone: Floats) -> dict[str, Floats]:
    """As `Community.parameters`, from log growth when rare and when alone, by [species, …]."""
    codes = _outcomes(rates[0].ravel(), rates[1].ravel()).reshape(rates.shape[1:])
    codes[(alone <= 0).all(axis=0) & (codes != INCOMPLETE)] = BOTH_LOST
    nothing = np.full(codes.shape, np.nan)
    rates = np.where(codes == INCOMPLETE, np.nan, rates)
    return dict.fromkeys((*MEASURED, *OWN_B, *EXPONENTS, *BY_RATES), nothing) | {
        "outcome": codes.astype(float),
        "rate1": rates[0],
        "rate2": rates[1],
    }


@dataclass(frozen=True, eq=False)
class RatesAlone(Community):
    """`places` is [(growth when rare, growth alone), species, pair]."""

    def parameters(self, numbers: Floats, pairs: Ints | slice = slice(None)) -> dict[str, Floats]:
        """Sensitivity is the share of its growth that a species loses among the other."""
        in_logs = [each.role in ("growth", "log_invasion") for each in self.inputs]
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.where(in_logs, numbers, np.log(numbers))
            rates, alone = np.moveaxis(logs[..., self.places[:, :, pairs]], (-3, -2), (0, 1))
            lost = 1 - rates / alone
        lost[:, ~((alone > 0) & (lost >= 0) & np.isfinite(lost)).all(axis=0)] = np.nan
        return judged_by_rates(rates, alone) | {"sensitivity1": lost[0], "sensitivity2": lost[1]}

    @cached_property
    def given_b(self) -> Bools:
        return np.zeros(self.species.shape, bool)

    def faults(self, pair: int) -> str:
        return " ".join(filter(None, (self.inputs[at].fault for at in self.places[0, :, pair])))


def _input(role: str, what: str, value: Value | None) -> Input:
    if value is None:
        return Input(role, what, math.nan, None, f"{what} is not given.")
    if math.isnan(value.number) or (role == "invasion" and value.number < 0):
        why = (
            "is not a number"
            if value.garbled
            else "is negative"
            if value.number < 0
            else "is missing"
        )
        place = value.table.brief_place(value.row, value.column)
        return Input(role, what, math.nan, value, f"{what} {why} ({place}).")
    return Input(role, what, value.number, value, "")


def rates_alone(found: Estimates, group: Group, family: Family, given: set[str]) -> RatesAlone:
    """With a seed bank, λ is not the growth of a species alone, and is not used."""
    keys, pairs = found.ordered(group), pairs_of(found, group)
    role = (
        "" if given & {"germination", "survival"} else "lambda" if "lambda" in given else "growth"
    )
    inputs = [
        each
        for i, j in (side for pair in pairs for side in (pair, pair[::-1]))
        for each in (
            _input(
                "log_invasion" if family == IN_LOGS else "invasion",
                f"The {found.effect(keys[i], keys[j])}",
                found.alpha(group, keys[i], keys[j]),
            ),
            _input(role, f"The growth of {keys[i]}", found.rate(group, keys[i], role, keys[j])),
        )
    ]
    return RatesAlone(
        None if group is None else found.treatments[group],
        family,
        [found.species[key] for key in keys],
        np.array(pairs).T,
        inputs,
        np.arange(len(inputs)).reshape(-1, 2, 2).T,
    )
