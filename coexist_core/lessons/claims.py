"""A statement about a result, such as ``extinction.p_loss < 10%``."""

import dataclasses
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.model import Model
from coexist_core.analyses.outcomes import OUTCOMES
from coexist_core.errors import InputError, quoted, unknown
from coexist_core.schema.numerals import brief, clean, percent
from coexist_core.schema.scenario import Scenario, Schema

_ORDER: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SUMMARIES: dict[str, Callable[[Any], Any]] = {"count": len, "mean": np.mean, "median": np.median}
_CLAIM = re.compile(
    r"(?P<source>[a-z][\w-]*)(?P<path>(?:\.[a-z]\w*|\[-?[0-9]{1,9}\])*)"
    r"(?: ?(?P<order>[<>]=?) ?| is )(?P<target>.+)"
)
_NUMBER = re.compile(r"(-?[0-9]+(?:[.,]([0-9]+))?) ?(%?)")


@dataclass(frozen=True)
class Claim:
    model: Model
    source: str
    """An analysis, or with no `path` a parameter."""
    path: tuple[str | int, ...]
    order: str
    """One of <, <=, > and >=; empty for "is"."""
    target: str

    @classmethod
    def read(cls, model: Model, text: str, schema: Schema | None = None) -> "Claim":
        """`schema` is that of the step's link, where a model's parameters depend on the link."""
        found = _CLAIM.fullmatch(clean(text).replace("≤", "<=").replace("≥", ">="))
        if not found:
            raise InputError(
                f"{quoted(text, 60)} is not a claim. Write one like “extinction.p_loss < 10%” "
                "or “equilibria.outcome is coexistence”."
            )
        parts = re.findall(r"-?\w+", found["path"])
        path = tuple(part if part[0].isalpha() else int(part) for part in parts)
        schema = schema or model.schema
        typed = text.strip()[: len(found["source"])]
        source = typed if typed in schema.fields else found["source"]
        claim = cls(model, source, path, found["order"] or "", found["target"])
        claim._check_names(schema)
        return claim

    def _check_names(self, schema: Schema) -> None:
        if self.path:
            result = self.model.analysis(self.source).result
            names = [field.name for field in dataclasses.fields(result)]
            names += [n for n in dir(result) if isinstance(getattr(result, n), property)]
            if self.path[0] not in names:
                raise unknown(f"result of {self.source}", str(self.path[0]), names)
        else:
            schema.parameter(self.source)
        if self.path == ("outcome",):
            for word in self.target.split(" or "):
                if word not in OUTCOMES:
                    raise unknown("outcome", word, OUTCOMES)
        elif self.order and not _NUMBER.fullmatch(self.target):
            raise InputError(f"{self.order} needs a number after it, not {quoted(self.target)}.")

    def measure(self, scenario: Scenario, run: Runner) -> float | str | None:
        """The value that the claim is about; None where this scenario has no such thing."""
        if not self.path:
            value: Any = scenario[self.source]
        else:
            value = run(self.model.analysis(self.source), scenario)
        for part in self.path:
            if value is None:
                return None
            try:
                if isinstance(part, int):
                    value = (list(value.values()) if isinstance(value, dict) else value)[part]
                else:
                    value = _SUMMARIES[part](value) if part in _SUMMARIES else getattr(value, part)
            except IndexError:
                return None
            except (AttributeError, KeyError, TypeError):
                raise InputError(f"{self.source} has no {quoted(str(part))} there.") from None
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        if value is None or isinstance(value, str):
            return value
        if not isinstance(value, int | float | np.number):
            raise InputError(
                f"{self.source}.{self.path[0]} holds many values. Pick one, as in [0]."
            )
        return None if np.isnan(value) else float(value)

    def holds(self, value: float | str | None) -> bool:
        """A number "is" the target if it rounds to it, at the digits that the target has."""
        number = _NUMBER.fullmatch(self.target)
        if not isinstance(value, float) or number is None:
            return not self.order and (value or "none") in self.target.split(" or ")
        target, value = float(number[1].replace(",", ".")), value * (100 if number[3] else 1)
        if self.order:
            return _ORDER[self.order](value, target)
        return bool(abs(value - target) <= 0.5 * 10.0 ** -len(number[2] or "") * (1 + 1e-9))

    def spoken(self, value: float | str | None) -> str:
        """A measured value, for a sentence."""
        if isinstance(value, float):
            return percent(value) if self.target.endswith("%") else brief(value, 4)
        return value or "none"
