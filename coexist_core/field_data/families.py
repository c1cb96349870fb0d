"""The equations to which competition experiments are fitted.

C = Σ_j α_ij N_j is the competition that a plant of species i meets, counting germinated plants.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Final

from coexist_core.errors import unknown
from coexist_core.fitting import likelihood

# Compiled code passes a family as the position in FAMILIES of the first that has its dynamics.
BEVERTON_HOLT: Final = likelihood.BEVERTON_HOLT
RICKER: Final = likelihood.RICKER
LINEAR: Final = likelihood.LINEAR
LOTKA_VOLTERRA: Final = 3
LAW_WATKINSON: Final = 4
HASSELL: Final = 5
NO_EQUATION: Final = -1
"""For a table that has only growth rates when rare."""


@dataclass(frozen=True)
class Family:
    code: int
    id: str
    title: str
    equation: str
    births: str
    """What interference and noise multiply."""
    spellings: str
    """Its names in a table, as a pattern over lower-case words with nothing between them."""
    typed: str
    """The births of species {i}, as /custom takes them, in this year's λ {L} and the {C} met."""
    with_k: str = ""
    """The equation when it is written with a carrying capacity."""
    relative: bool = False
    """Whether each α is a share of the competition that the species can bear with no seed bank."""
    uses_k: bool = False
    """Whether each α is also to be divided by K."""

    @property
    def described(self) -> str:
        return f"{self.title}, {self.equation}"

    @property
    def in_k(self) -> "Family":
        return replace(self, equation=self.with_k, relative=True, uses_k=True)


_BIRTHS_AND_DEATHS = (
    "This equation has no separate births, so r is taken as births and competition as deaths: "
    "interference and noise multiply r. A year is one unit of time."
)
_OFFSPRING = "Interference multiplies the offspring, and noise multiplies λ."

FAMILIES: Final = (
    Family(
        BEVERTON_HOLT,
        "beverton-holt",
        "Beverton–Holt",
        "offspring = λ/(1 + ΣαN)",
        _OFFSPRING,
        "bevertonholt|beverton|bevholt|bh",
        "{L}/(1 + {C})",
        "offspring = λ/(1 + (λ − 1)·ΣαN/K)",
    ),
    Family(
        RICKER,
        "ricker",
        "Ricker",
        "offspring = λ·exp(−ΣαN)",
        _OFFSPRING,
        "ricker|rk",
        "{L}*exp(-({C}))",
        "offspring = exp(r·(1 − ΣαN/K))",
    ),
    Family(
        LINEAR,
        "linear",
        "Linear",
        "offspring = λ − ΣαN",
        "Interference multiplies the offspring, which cannot fall below 0, and noise multiplies λ.",
        "linear",
        "max(0, {L} - ({C}))",
        "offspring = λ − (λ − 1)·ΣαN/K",
    ),
    Family(
        LOTKA_VOLTERRA,
        "lotka-volterra",
        "Lotka–Volterra",
        "dN/dt = N·(r − ΣαN)",
        _BIRTHS_AND_DEATHS,
        "lotkavolterra|lotka",
        "{L}",
        "dN/dt = r·N·(1 − ΣαN/K)",
    ),
    Family(
        LAW_WATKINSON,
        "law-watkinson",
        "Law–Watkinson",
        "offspring = λ/(1 + ΣN^α)",
        f"{_OFFSPRING} Its α are exponents, so it has no ρ or fitness ratio.",
        "lawwatkinson|lawandwatkinson|watkinson|lw",
        "{L}/(1 + {C})",
    ),
    Family(
        HASSELL,
        "hassell",
        "Hassell",
        "offspring = λ/(1 + ΣαN)^θ",
        _OFFSPRING,
        "hassell?|hassellcomins",
        "{L}/(1 + {C})^theta{i}",
        "offspring = λ/(1 + (λ^(1/θ) − 1)·ΣαN/K)^θ",
    ),
    Family(
        LOTKA_VOLTERRA,
        "lotka-volterra-relative",
        "Lotka–Volterra with relative α",
        "dN/dt = r·N·(1 − ΣαN)",
        _BIRTHS_AND_DEATHS,
        "lotkavolterra(with)?relativeα?",
        "{L}",
        "dN/dt = r·N·(1 − ΣαN/K)",
        relative=True,
    ),
)
IN_FACTORS, IN_LOGS = (
    Family(NO_EQUATION, "invasion-rates", "Growth rates when rare", rule, "", "", "")
    for rule in ("of which a species needs more than 1", "of which a species needs more than 0")
)
BY_ID: Final = {family.id: family for family in FAMILIES}


def family_named(text: str) -> Family | None:
    """None for "LV", which is cxr's name for the linear family and others' for Lotka–Volterra.

    >>> family_named("Ricker model").id, family_named("B-H").id, family_named("theta-Ricker")
    ('ricker', 'beverton-holt', None)
    """
    letters = re.sub(r"[\W_]|model|equation", "", unicodedata.normalize("NFKC", text).casefold())
    return next((each for each in FAMILIES if re.fullmatch(each.spellings, letters)), None)


def chosen_family(text: str) -> Family:
    if family := family_named(text):
        return family
    raise unknown("model", text, BY_ID)
