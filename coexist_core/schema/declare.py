"""Kinds of parameter that several models have."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coexist_core.schema.fields import Compound, Field, Parameter, Slider, Values

_SUBSCRIPT = {1: "₁", 2: "₂"}

SEED = Parameter(
    name="seed",
    label="Random seed",
    meaning="The same seed gives the same random numbers.",
    default=1,
    low=0,
    high=2**53 - 1,
    whole=True,
)


def each_species(
    name: str,
    symbol: str,
    label: str,
    meaning: str,
    defaults: tuple[Any, Any] = (None, None),
    **rest: Any,
) -> list[Parameter]:
    """One parameter for species 1 and one for species 2; `i` is the species, `j` the other."""
    return [
        Parameter(
            name=name.format(i=i, j=j),
            symbol=symbol.format(i=_SUBSCRIPT[i], j=_SUBSCRIPT[j]),
            label=label.format(i=i, j=j),
            meaning=meaning.format(i=i, j=j),
            default=defaults[i - 1],
            **rest,
        )
        for i, j in ((1, 2), (2, 1))
    ]


def count(
    name: str, label: str, meaning: str, default: int, slider: Slider, low: int = 1
) -> Parameter:
    """An amount of work. Its only real limit is the server's."""
    return Parameter(
        name=name,
        label=label,
        meaning=meaning,
        default=default,
        low=low,
        high=1e12,
        whole=True,
        slider=slider,
    )


def _find(plain: Sequence[Field], name: str) -> Parameter:
    return next(p for p in plain if p.name == name and isinstance(p, Parameter))


def both(
    plain: Sequence[Field],
    name: str,
    symbol: str,
    label: str,
    targets: tuple[str, str] | None = None,
    **rest: Any,
) -> Compound:
    """Sets two parameters, by default {name}1 and {name}2, to one value. Reads as their mean."""
    first, second = (_find(plain, target) for target in targets or (f"{name}1", f"{name}2"))
    rest.setdefault("meaning", f"Sets {first.symbol} and {second.symbol} to one value.")
    return Compound(
        name=name,
        symbol=symbol,
        label=label,
        low=first.low,
        high=first.high,
        slider=first.slider,
        targets=(first.name, second.name),
        reader=lambda values: (values[first.name] + values[second.name]) / 2,
        writer=lambda _, value: (value, value),
        **rest,
    )


def ratio(
    plain: Sequence[Field], stem: str, label: str, slider: Slider, symbol: str = ""
) -> Compound:
    first, second = _find(plain, f"{stem}1"), _find(plain, f"{stem}2")
    return Compound(
        name=f"{stem}_ratio",
        symbol=symbol or f"{first.symbol}/{second.symbol}",
        label=label,
        meaning=f"Sets {first.symbol} to this multiple of {second.symbol}.",
        low=0,
        high=1e6,
        slider=slider,
        targets=(first.name,),
        uses=(second.name,),
        reader=lambda v: v[first.name] / v[second.name] if v[second.name] else math.nan,
        writer=lambda v, times: (times * v[second.name],),
    )


def noise_variance(high: float, slider: Slider) -> Compound:
    return Compound(
        name="sigma_sq",
        symbol="σ²",
        label="Noise variance",
        meaning="Sets σ₁ and σ₂ to the square root of this.",
        low=0,
        high=high,
        slider=slider,
        targets=("sigma1", "sigma2"),
        reader=lambda values: ((values["sigma1"] + values["sigma2"]) / 2) ** 2,
        writer=lambda _, variance: (np.sqrt(variance),) * 2,
        shorthand=True,
    )


def niche_overlap(values: Values) -> Any:
    """ρ = sqrt(α12 α21 / (α11 α22)) (Chesson 2013). A model with no α_ii has them at 1."""
    within = values.get("alpha11", 1), values.get("alpha22", 1)
    return np.sqrt(values["alpha12"] / within[0] * values["alpha21"] / within[1])


def _set_overlap(values: Values, rho: Any) -> tuple[Any, Any]:
    now = niche_overlap(values)
    scale = rho / np.where(now > 0, now, 1)
    return (
        np.where(now > 0, values["alpha12"] * scale, rho * values.get("alpha11", 1)),
        np.where(now > 0, values["alpha21"] * scale, rho * values.get("alpha22", 1)),
    )


RHO = Compound(
    name="rho",
    symbol="ρ",
    label="Niche overlap",
    meaning="Competition between the species relative to that within them: at 0 they use "
    "different resources, at 1 the same. Scales α₁₂ and α₂₁ together.",
    low=0,
    high=1000,
    slider=Slider(0, 1.2, 0.005),
    targets=("alpha12", "alpha21"),
    uses=("alpha11", "alpha12", "alpha21", "alpha22"),
    reader=lambda values: float(niche_overlap(values)),
    writer=_set_overlap,
    shorthand=True,
)
