"""The parameters of the rarity-cost model, each declared once."""

import math
from typing import Any

import numpy as np

from coexist_core.fields import Compound, Parameter, Slider, Values

MAX_DENSITY = 1e18
_SUBSCRIPT = {1: "₁", 2: "₂"}


def _each_species(name: str, symbol: str, label: str, meaning: str, **rest: Any) -> list[Parameter]:
    """One parameter for species 1 and one for species 2; `i` is the species, `j` the other."""
    return [
        Parameter(
            name=name.format(i=i, j=j),
            symbol=symbol.format(i=_SUBSCRIPT[i], j=_SUBSCRIPT[j]),
            label=label.format(i=i, j=j),
            meaning=meaning.format(i=i, j=j),
            **rest,
        )
        for i, j in ((1, 2), (2, 1))
    ]


PARAMETERS = (
    *_each_species(
        "lambda{i}",
        "λ{i}",
        "Fecundity of species {i}",
        "Offspring of one individual of species {i} in a median year, with no competitors.",
        default=100.0,
        low=0,
        high=1e6,
        slider=Slider(1, 300, 1),
    ),
    *_each_species(
        "b{i}",
        "b{i}",
        "Interference on species {i}",
        "How much species {j} disrupts the mating of species {i}. It hurts most when {i} is rare.",
        default=0.25,
        low=0,
        high=1000,
        slider=Slider(0, 1, 0.005),
    ),
    *_each_species(
        "alpha{i}{i}",
        "α{i}{i}",
        "Crowding within species {i}",
        "How much each individual of species {i} lowers the fecundity of its own kind.",
        default=1.0,
        low=1e-9,
        high=1e6,
        slider=Slider(0.1, 2, 0.01),
    ),
    *_each_species(
        "alpha{i}{j}",
        "α{i}{j}",
        "Competition on species {i}",
        "How much each individual of species {j} lowers the fecundity of species {i}.",
        default=0.2,
        low=0,
        high=1e6,
        slider=Slider(0, 2, 0.01),
    ),
    *_each_species(
        "survival{i}",
        "s{i}",
        "Survival of species {i}",
        "The share of species {i} that lives on to the next year. At 0 it is an annual.",
        default=0.0,
        low=0,
        high=0.999,
        slider=Slider(0, 0.95, 0.01),
    ),
    *_each_species(
        "sigma{i}",
        "σ{i}",
        "Noise on species {i}",
        "The standard deviation, over years, of the log fecundity of species {i}.",
        default=0.3,
        low=0,
        high=5,
        slider=Slider(0, 1.5, 0.01),
    ),
    Parameter(
        name="r",
        symbol="r",
        label="Shared good years",
        meaning="The correlation between the species: at 1 they have the same good years, "
        "at −1 a good year for one is a bad year for the other.",
        default=0.0,
        low=-1,
        high=1,
        slider=Slider(-1, 1, 0.01),
    ),
    Parameter(
        name="tau",
        symbol="τ",
        label="Year-to-year memory",
        meaning="The autocorrelation of the environment: above 0, good and bad years come in "
        "spells; below 0 they alternate.",
        default=0.0,
        low=-0.9999,
        high=0.9999,
        slider=Slider(-0.99, 0.99, 0.01),
    ),
    Parameter(
        name="years",
        label="Years",
        meaning="How many yearly updates each run lasts.",
        default=50,
        low=1,
        high=1e12,
        whole=True,
        slider=Slider(10, 200, 1),
    ),
    Parameter(
        name="runs",
        label="Runs",
        meaning="How many times the noisy model is simulated.",
        default=1000,
        low=1,
        high=1e15,
        whole=True,
        slider=Slider(100, 10_000, 100),
    ),
    Parameter(
        name="threshold",
        label="Lost below",
        meaning="A species whose density falls below this is lost for good.",
        default=0.001,
        low=1e-100,
        high=MAX_DENSITY,
        slider=Slider(1e-16, 10, 0.25, log=True),
    ),
    Parameter(
        name="seed",
        label="Random seed",
        meaning="The same seed gives the same good and bad years.",
        default=1,
        low=0,
        high=2**53 - 1,
        whole=True,
    ),
    *_each_species(
        "n{i}",
        "N{i}(0)",
        "Start of species {i}",
        "The density at which the noisy runs start species {i}. Unset, they start at equilibrium.",
        low=0,
        high=MAX_DENSITY,
        slider=Slider(0, 150, 0.5),
    ),
)

_PLAIN = {parameter.name: parameter for parameter in PARAMETERS}


def _both(name: str, symbol: str, label: str, first: str, second: str, **rest: Any) -> Compound:
    like = _PLAIN[first]
    rest.setdefault("meaning", f"Sets {like.symbol} and {_PLAIN[second].symbol} to one value.")
    return Compound(
        name=name,
        symbol=symbol,
        label=label,
        low=like.low,
        high=like.high,
        slider=like.slider,
        targets=(first, second),
        reader=lambda values: (values[first] + values[second]) / 2,
        writer=lambda _, value: (value, value),
        **rest,
    )


def _ratio(stem: str, label: str, slider: Slider) -> Compound:
    first, second = _PLAIN[f"{stem}1"], _PLAIN[f"{stem}2"]
    return Compound(
        name=f"{stem}_ratio",
        symbol=f"{first.symbol}/{second.symbol}",
        label=label,
        meaning=f"Sets {first.symbol} to this multiple of {second.symbol}.",
        low=0,
        high=1e6,
        slider=slider,
        targets=(first.name,),
        uses=(second.name,),
        reader=lambda v: v[first.name] / v[second.name] if v[second.name] else math.nan,
        writer=lambda v, ratio: (ratio * v[second.name],),
    )


def niche_overlap(values: Values) -> Any:
    """ρ = sqrt(α12 α21 / (α11 α22)) (Chesson 2013)."""
    return np.sqrt(values["alpha12"] / values["alpha11"] * values["alpha21"] / values["alpha22"])


def _set_overlap(values: Values, rho: Any) -> tuple[Any, Any]:
    now = niche_overlap(values)
    scale = rho / np.where(now > 0, now, 1)
    return (
        np.where(now > 0, values["alpha12"] * scale, rho * values["alpha11"]),
        np.where(now > 0, values["alpha21"] * scale, rho * values["alpha22"]),
    )


COMPOUNDS = (
    _both("lambda", "λ", "Fecundity of both", "lambda1", "lambda2"),
    _both("b", "b", "Interference on both", "b1", "b2"),
    _both(
        "sigma",
        "σ",
        "Environmental noise",
        "sigma1",
        "sigma2",
        meaning="How much fecundity varies between years: the standard deviation of its "
        "logarithm, for both species.",
        shorthand=True,
    ),
    Compound(
        name="sigma_sq",
        symbol="σ²",
        label="Noise variance",
        meaning="Sets σ₁ and σ₂ to the square root of this.",
        low=0,
        high=25,
        slider=Slider(0, 2, 0.01),
        targets=("sigma1", "sigma2"),
        reader=lambda values: ((values["sigma1"] + values["sigma2"]) / 2) ** 2,
        writer=lambda _, variance: (np.sqrt(variance),) * 2,
        shorthand=True,
    ),
    _both("survival", "s", "Survival of both", "survival1", "survival2"),
    _both("alpha", "α", "Competition on both", "alpha12", "alpha21"),
    Compound(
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
    ),
    _ratio("lambda", "Fecundity ratio", Slider(0.2, 3, 0.01)),
    _ratio("b", "Interference ratio", Slider(0, 7, 0.05)),
)

AXES = tuple(p for p in (*PARAMETERS, *COMPOUNDS) if p.slider and p.name != "runs")
"""The parameters along which a map or diagram can be drawn."""
