"""Each family as the text of a typed model: what a pair's link opens on /custom."""

from collections.abc import Iterator, Sequence
from functools import cache
from statistics import NormalDist
from typing import Final

import numpy as np

from coexist_core.field_data.families import FAMILIES, HASSELL, LAW_WATKINSON, LOTKA_VOLTERRA
from coexist_core.field_data.judging.dynamics import EXPONENTS, MEASURED, OWN_B
from coexist_core.field_data.judging.random_years import (
    BETWEEN,
    EXPONENT,
    FECUNDITY,
    SURVIVAL,
    WEIGHT,
    WITHIN,
)
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost import MODEL

DIGITS: Final = ".15g"
"""How a link writes a value."""
_MOST_YEARS = 12


def typed_names(family: int) -> dict[str, str]:
    """What the text calls each of a pair's values, but for b."""
    if family == LOTKA_VOLTERRA:
        return {name: name.replace("lambda", "r") for name in MEASURED[:-2]}
    names = (*MEASURED, *EXPONENTS) if family == HASSELL else MEASURED
    return {name: name.replace("survival", "s") for name in names}


def equations(family: int, own_b: bool, in_units: bool = False) -> Iterator[str]:
    """With `own_b`, each species has a b. With `in_units`, Ni counts in units of `uniti`."""
    for i, j in ("12", "21"):
        own, other = (f"(unit{k}*N{k})" if in_units else f"N{k}" for k in (i, j))
        crowd = f"alpha{i}{i}*{own} + alpha{i}{j}*{other}"
        if family == LAW_WATKINSON:
            crowd = f"{own}^alpha{i}{i} + {other}^alpha{i}{j}"
        fecundity = f"{typed_names(family)[f'lambda{i}']}*exp(sigma*E{i})"
        offspring = FAMILIES[family].typed.format(i=i, L=fecundity, C=crowd)
        births = f"{own}/({own} + b{i * own_b}*{other})*{offspring}"
        if family == LOTKA_VOLTERRA:
            yield f"dN{i}/dt = N{i}*({births} - {crowd.replace('+', '-')})"
        else:
            yield f"N{i}(t+1) = N{i}*(s{i} + {births})"


@cache
def template(family: int, own_b: bool) -> str:
    """With a gap for each value, and for the `most` of a shared b's slider."""
    values = (f"{typed} = {{{name}}}" for name, typed in typed_names(family).items())
    noise = f"sigma = {MODEL.scenario()['sigma']} [0, 1.5]"
    interference = [f"{name} = {{{name}}}" for name in OWN_B] if own_b else ["b = 0 [0, {most}]"]
    return "\n".join([*equations(family, own_b), *interference, noise, *values])


def _growth(family: int, i: int | str, crowd: str, survival: str) -> str:
    """Species i's equation, with its births in Li."""
    if family == LOTKA_VOLTERRA:
        return f"dN{i}/dt = N{i}*(L{i} - ({crowd}))"
    offspring = FAMILIES[family].typed.format(i=i, L=f"L{i}", C=crowd)
    return f"N{i}(t+1) = N{i}*({survival}{offspring})"


def in_random_years(family: int, years: Floats) -> str | None:
    """From [species, year, value], as `random_years` has them. None if the years are too many."""
    years = years[:, years[0, :, WEIGHT] > 0]
    if years.shape[1] > _MOST_YEARS:
        return None
    cuts = [NormalDist().inv_cdf(min(share, 1 - 1e-12)) for share in years[0, :-1, WEIGHT].cumsum()]

    def by_year(values: Floats) -> str:
        text = f"{values[-1]:.6g}"
        for cut, value in reversed([*zip(cuts, values, strict=False)] if np.ptp(values) else []):
            text = f"ifelse(E1 < {cut:.6f}, {value:.6g}, {text})"
        return text

    lines, values, varying = ["# E1 picks the year"], [], []
    for i, j, own in ((1, 2, years[0]), (2, 1, years[1])):
        named = {f"L{i}": FECUNDITY, f"alpha{i}{i}": WITHIN, f"alpha{i}{j}": BETWEEN}
        named |= {f"s{i}": SURVIVAL} if family != LOTKA_VOLTERRA else {}
        named |= {f"theta{i}": EXPONENT} if family == HASSELL else {}
        term = "N{1}^alpha{0}{1}" if family == LAW_WATKINSON else "alpha{0}{1}*N{1}"
        lines += [
            _growth(family, i, f"C{i}", f"s{i} + "),
            f"C{i} = {term.format(i, i)} + {term.format(i, j)}",
        ]
        values += [f"{name} = {by_year(own[:, column])}" for name, column in named.items()]
        varying += [n for n, column in named.items() if column < WITHIN and np.ptp(own[:, column])]
    parts = [f"environment: {', '.join(varying)}", "competition: C1, C2"] if varying else []
    return "\n".join([*lines, *values, *parts])


def of_many(family: int, labels: Sequence[str], own: Floats, alpha: Floats) -> str:
    """Any number of species, each N and its label, from [species, (fecundity, survival, θ)]."""
    lines, values = [], []
    for i, row, (fecundity, survival, exponent) in zip(labels, alpha, own, strict=True):
        crowd = " + ".join(f"{a:.9g}*N{j}" for j, a in zip(labels, row, strict=True) if a)
        kept = f"{survival:.9g} + " if survival else ""
        lines.append(_growth(family, i, crowd.replace("+ -", "- "), kept))
        values += [f"L{i} = {fecundity:.9g}", *[f"theta{i} = {exponent:.9g}"] * (family == HASSELL)]
    return "\n".join([*lines, *values])
