"""The equations that counts over time can be fitted with, each as the text of a typed model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from typing import Any, Final, NamedTuple

from coexist_core.custom.gallery import GALLERY
from coexist_core.custom.language.mistakes import MOST_PARAMETERS
from coexist_core.custom.language.system import LARGEST
from coexist_core.custom.settings import SCHEMA
from coexist_core.errors import InputError
from coexist_core.field_data.families import (
    BEVERTON_HOLT,
    FAMILIES,
    LINEAR,
    LOTKA_VOLTERRA,
    RICKER,
    Family,
    chosen_family,
)
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.reading.choices import Choices
from coexist_core.schema.fields import Parameter

_GROWTH = {
    LOTKA_VOLTERRA: "dN{i}/dt = r{i} N{i} ({share} - {crowd})",
    BEVERTON_HOLT: "N{i}(t+1) = {mated}N{i} exp(r{i})/(1 + (exp(r{i}) - 1) {crowd})",
    RICKER: "N{i}(t+1) = {mated}N{i} exp(r{i} (1 - {crowd}))",
    LINEAR: "N{i}(t+1) = {mated}N{i} max(0, exp(r{i}) - (exp(r{i}) - 1) {crowd})",
}
OVER_TIME: Final = tuple(FAMILIES[code] for code in _GROWTH)
"""The first is the default."""


class Term(NamedTuple):
    """One of a family's parameters."""

    kind: str
    """r, K, α or b."""
    focal: int
    other: int | None = None

    @property
    def spelling(self) -> str:
        return f"{self.kind}{self.focal + 1}{'' if self.other is None else self.other + 1}"


def terms_of(size: int, interference: bool) -> Iterator[Term]:
    yield from (Term(kind, i) for kind in "rK" for i in range(size))
    for kind in "α" + "b" * interference:
        yield from (Term(kind, i, j) for i, j in permutations(range(size), 2))


def family_equations(family: Family, size: int, interference: bool) -> str:
    count = len([*terms_of(size, interference)])
    if count > MOST_PARAMETERS:
        raise InputError(
            f"{size} species need {count} parameters, and the limit is {MOST_PARAMETERS}. Fit "
            f"fewer species{', or no interference' * interference}.",
            "limit",
        )
    lines = []
    for i in range(1, size + 1):
        crowd, mates = (
            " + ".join([f"N{i}", *(f"{kind}{i}{j} N{j}" for j in range(1, size + 1) if j != i)])
            for kind in "αb"
        )
        share = f"N{i}/({mates})" if interference and size > 1 else ""
        lines.append(
            _GROWTH[family.code].format(
                i=i,
                crowd=f"({crowd})/K{i}" if size > 1 else f"N{i}/K{i}",
                share=share or "1",
                mated=share and f"({share}) ",
            )
        )
    return "\n".join(lines)


@dataclass(frozen=True)
class SeriesMethod:
    family: Family | None = OVER_TIME[0]
    """None for `equations`."""
    equations: str = ""
    title: str = OVER_TIME[0].title
    facilitation: bool = False
    interference: bool = False
    variables: Mapping[str, str] = field(default_factory=dict)
    """By species. The others take those that fit best."""
    fixed: Mapping[str, float] = field(default_factory=dict)
    """The parameters that are not to be fitted."""

    @classmethod
    def chosen(
        cls,
        choices: Choices,
        errors: str | None = None,
        facilitation: bool = False,
        interference: bool | None = None,
        *,
        equations: str | None = None,
        variables: Mapping[str, str] | None = None,
        fixed: Mapping[str, Any] | None = None,
    ) -> "SeriesMethod":
        if choices.swap or choices.negate or choices.level is not None or choices.weights:
            raise InputError("Swapping, negating, levels and weights are for tables of estimates.")
        if errors and errors != "lognormal":
            raise InputError("Counts over time are fitted with lognormal errors, and no others.")
        if equations and choices.model:
            raise InputError("Give either a model or your own equations, and not both.")
        numbers = {
            name: Parameter(name=name, label=name, low=-LARGEST, high=LARGEST).accept(value)
            for name, value in (fixed or {}).items()
        }
        own: dict[str, Any] = {
            "variables": {name: each for name, each in (variables or {}).items() if each},
            "fixed": {name: value for name, value in numbers.items() if value is not None},
        }
        if equations or choices.model in GALLERY:
            if facilitation or interference:
                raise InputError("Write any facilitation or interference into the equations.")
            if equations:
                return cls(None, SCHEMA.field("eq").accept(equations), "Your equations", **own)
            preset = GALLERY[str(choices.model)]
            return cls(None, preset.values["eq"], preset.title, **own)
        family = chosen_family(choices.model) if choices.model else OVER_TIME[0]
        if family not in OVER_TIME:
            names = listed([each.id for each in OVER_TIME])
            raise InputError(
                f"{family.title} cannot be fitted to counts over time. These can: {names}; any "
                "model of the gallery; and your own equations."
            )
        if own["variables"]:
            raise InputError("Variables are for a model of the gallery, or your own equations.")
        return cls(family, "", family.title, facilitation, bool(interference), **own)

    def text(self, species: Sequence[str]) -> str:
        """A family's has first guesses that say which parameters may be 0, or negative."""
        if self.family is None:
            return self.equations
        guesses = {"r": "1", "K": "100", "α": "0 [-1, 1]" if self.facilitation else "0", "b": "0"}
        terms = terms_of(len(species), self.interference)
        values = "; ".join(f"{term.spelling} = {guesses[term.kind]}" for term in terms)
        return f"{family_equations(self.family, len(species), self.interference)}\n{values}"
