"""Each family as the text of a typed model: what a pair's link opens on /custom."""

from collections.abc import Iterator
from functools import cache
from typing import Final

from coexist_core.field_data.families import FAMILIES, HASSELL, LAW_WATKINSON, LOTKA_VOLTERRA
from coexist_core.field_data.judging.dynamics import EXPONENTS, MEASURED, OWN_B
from coexist_core.rarity_cost import MODEL

DIGITS: Final = ".15g"
"""How a link writes a value."""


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
