"""Draws of a community's estimates: the user's own, or made from standard errors and intervals."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexist_core.field_data.judging.annuals import SHARES, Community, Input
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.reading.limits import Limits
from coexist_core.field_data.reading.roles import RATES
from coexist_core.field_data.reading.values import Spread
from coexist_core.numerics.arrays import Floats

MADE, _FEWEST_MADE = 1000, 200
_COST_OF_YEARS, _FEWEST_OF_YEARS = 10, 40


def _made(each: Input, spread: Spread, count: int, *, signed: bool) -> Floats:
    """Their median is the estimate. What cannot be negative is lognormal, and the rest normal.

    Each side of an interval has a scale of its own, so that both ends are met. The seed is the
    estimate's name and treatment, so that a pair's draws do not depend on the other pairs.
    """
    normals = np.random.default_rng(
        zlib.crc32((each.what + spread.group).encode())
    ).standard_normal(count)
    (below, above, reach, _), number = spread, each.number
    with np.errstate(over="ignore"):
        if not signed and each.role not in SHARES and number > (below if reach else 0):
            if not reach:
                variance = math.log((1 + math.hypot(1, 2 * above / number)) / 2)
                return np.asarray(number * np.exp(math.sqrt(variance) * normals))
            down, up = -math.log1p(-below / number), math.log1p(above / number)
            return np.asarray(number * np.exp(normals * np.where(normals < 0, down, up) / reach))
        drawn = number + normals * np.where(normals < 0, below, above) / (reach or 1)
    if each.role in SHARES:
        return np.asarray(np.clip(drawn, 1e-9 * (each.role == "germination"), 1))
    return np.asarray(drawn if signed else np.maximum(drawn, 0))


@dataclass(frozen=True, eq=False)
class Draws:
    community: Community
    count: int
    facilitation: bool
    """Whether the fit let α between species be negative, as far as the tables show."""
    stride: int = 1
    """Only every so many of the user's draws are used."""

    @cached_property
    def numbers(self) -> Floats:
        """[draw, input]. NaN where a draw lacks a value, or has one that cannot be."""
        inputs = self.community.inputs
        numbers = np.tile(self.community.numbers, (self.count, 1))
        for column, each in zip(numbers.T, inputs, strict=True):
            if each.value and each.value.draws is not None:
                own = each.value.draws[:: self.stride][: self.count]
                column[:] = np.nan
                column[: len(own)] = own
                if each.role == "interference":
                    column[column < 0] = np.nan
                if each.role in SHARES:
                    column[
                        (column < 0) | (column > 1) | ((column == 0) & (each.role == "germination"))
                    ] = np.nan
            elif each.value and each.value.spread and not each.fault:
                signed = (
                    each.role in ("growth", "log_invasion")
                    or each.number < 0
                    or (each.role == "alpha_ij" and self.facilitation)
                )
                column[:] = _made(each, each.value.spread, self.count, signed=signed)
        numbers[np.abs(numbers) > 1e30] = np.nan
        self.community.resample(numbers)
        return numbers


def _lengths(community: Community) -> set[int]:
    values = (each.value for each in community.inputs if each.value)
    return {len(value.draws) for value in values if value.draws is not None}


def _assumptions(inputs: list[Input]) -> list[str]:
    values = [(each.role, each.value) for each in inputs if each.value and not each.fault]
    unsure = {role for role, value in values if value.spread or value.draws is not None}
    names = (
        RATES
        | {"alpha_ii": "α within species", "alpha_ij": "α between species"}
        | {"interference": "b"}
        | dict.fromkeys(("invasion", "log_invasion"), "growth when rare")
    )
    exact = [name for role, name in names.items() if role in {r for r, _ in values} - unsure]
    found = [f"No uncertainty is given for {listed(exact)}, so none is counted."] if exact else []
    if any(value.spread for _, value in values):
        found.insert(
            0,
            "The standard errors or intervals were taken as independent. Fits tie λ to α, so the "
            "fit's own draws would give truer chances.",
        )
    return found


def draws_over_years(
    community: Community, yearly: Sequence[Draws | None], pairs: int, most: Limits
) -> Draws | None:
    """From those of its years. Each is a long run, so there are fewer if the `pairs` are many."""
    plans = [plan for plan in yearly if plan]
    count = max((plan.count for plan in plans), default=MADE * community.is_resampled)
    stride = max(1, -(-count * pairs * _COST_OF_YEARS // most.pair_draws))
    if count // stride < min(_FEWEST_OF_YEARS, count or 1):
        return None
    return Draws(community, count // stride, any(plan.facilitation for plan in plans), stride)


def plan_draws(
    communities: Sequence[Community], most: Limits
) -> tuple[list[Draws | None], list[str], list[str]]:
    """Each community's draws, if it has any uncertainty; the warnings; and the assumptions."""
    inputs = [each for community in communities for each in community.inputs if each.value]
    spread = [any(i.value and i.value.spread for i in c.inputs) for c in communities]
    lengths, sizes = list(map(_lengths, communities)), [c.species.shape[1] for c in communities]
    room = most.pair_draws - sum(
        size * max(own, default=0) for size, own in zip(sizes, lengths, strict=True)
    )
    if room < 0:
        raise limits.too_large(
            f"Pairs times draws come to more than {most.pair_draws:,}", most.remedy
        )
    to_make = sum(
        size for size, has, own in zip(sizes, spread, lengths, strict=True) if has and not own
    )
    made, warnings = min(MADE, room // max(to_make, 1)), []
    if to_make and made < _FEWEST_MADE:
        made = 0
        warnings.append(
            f"There are too many pairs to use their standard errors or intervals. {most.remedy}"
        )
    if any(len(own) > 1 for own in lengths):
        warnings.append(
            "The tables have different numbers of draws. They were matched in order, and the "
            "rest are left out."
        )
    facilitation = any(
        value.number - (value.spread.below if value.spread and value.spread.reach else 0) < 0
        for each in inputs
        if each.role == "alpha_ij" and (value := each.value)
    )
    counts = [max(own, default=made * has) for has, own in zip(spread, lengths, strict=True)]
    plans = [
        Draws(c, count, facilitation) if count else None
        for c, count in zip(communities, counts, strict=True)
    ]
    return (
        plans,
        warnings,
        _assumptions([i for plan in plans if plan for i in plan.community.inputs]),
    )
