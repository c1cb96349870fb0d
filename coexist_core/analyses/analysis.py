"""An analysis: a pure function from a scenario to a frozen result."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np

from coexist_core.analyses.outcomes import Status
from coexist_core.schema.scenario import Scenario

Table = dict[str, Any]
"""Columns of equal length by name, as `pandas.DataFrame` takes them."""


@dataclass(frozen=True, eq=False)
class Result(ABC):
    """Numbers, text and read-only arrays."""

    derived: ClassVar[tuple[str, ...]] = ()
    """Properties that `as_dict` reports beside the fields."""
    internal: ClassVar[tuple[str, ...]] = ()
    """Fields that `as_dict` leaves out."""
    summed: ClassVar[tuple[str, ...]] = ()
    """Fields that `merge` adds up."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @property
    def status(self) -> Status:
        return Status.COMPLETE

    def as_dict(self) -> dict[str, Any]:
        names = (*self.derived, *(field.name for field in dataclasses.fields(self)))
        return {name: getattr(self, name) for name in names if name not in self.internal}

    @abstractmethod
    def table(self) -> Table:
        """The result as a tidy table."""

    def merge(self, other: Self) -> Self:
        """This result and that of the next piece of the same work, as one."""
        if not self.summed:
            raise TypeError(f"{type(self).__name__} is not computed in pieces.")
        sums = {name: getattr(self, name) + getattr(other, name) for name in self.summed}
        return dataclasses.replace(self, **sums)


class OneRow(Result):
    """A result of single values."""

    def table(self) -> Table:
        return {name: [value] for name, value in self.as_dict().items()}


R = TypeVar("R", bound=Result)
S = TypeVar("S", bound=Result)


@dataclass(frozen=True)
class Cost:
    """An estimate made before any work is done."""

    steps: float = 0
    """Time, where 1 is one year of one run in the fast kernel: roughly a nanosecond."""
    memory: float = 0
    """Peak bytes."""
    lower: str = ""
    """The names that a user can lower to bring the cost down."""
    past_cap: str = ""
    """A fixed limit for servers that these inputs exceed, such as "300 species"."""


def _same(scenario: Scenario) -> Scenario:
    return scenario


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis(Generic[R]):
    """Call it with a scenario, and any changes to that, to get its result."""

    name: str
    summary: str
    result: type[R]
    compute: Callable[[Scenario], R]
    """Does one piece. It sees only the names in `reads`, and any that `split` adds."""
    reads: tuple[str, ...]
    prefix: str = ""
    """A link's ``{prefix}_x`` may be given to this analysis as ``x``, and so on."""
    cost: Callable[[Scenario], Cost] = lambda _: Cost()
    prepare: Callable[[Scenario], Scenario] = _same
    """Evens out differences that cannot affect the result, so that they share a cache key."""
    split: Callable[[Scenario], Iterable[Scenario]] = lambda inputs: (inputs,)
    """Short pieces, each seeded by itself, so that it does not matter who computes which."""
    draft: Callable[[Scenario], Scenario] = _same
    """Inputs for a rougher result that is quick enough to follow a slider."""

    def inputs(self, scenario: Scenario) -> Scenario:
        """All that the result depends on."""
        return scenario.derived(self.prepare).only(self.reads)

    def variant(
        self, name: str, summary: str, result: type[S], compute: Callable[[Scenario], S]
    ) -> "Analysis[S]":
        """Another result from the same inputs, at the same cost."""
        own: dict[str, Any] = {
            "name": name,
            "summary": summary,
            "result": result,
            "compute": compute,
        }
        return Analysis(**vars(self) | own)

    @property
    def aliases(self) -> dict[str, str]:
        start = f"{self.prefix}_"
        return {name.removeprefix(start): name for name in self.reads if name.startswith(start)}

    def __call__(self, scenario: Scenario, **changes: Any) -> R:
        aliases = self.aliases
        scenario = scenario.replace(**{aliases.get(n, n): v for n, v in changes.items()})
        return merged(map(self.compute, self.split(self.inputs(scenario))))


def merged(pieces: Iterable[R]) -> R:
    return reduce(lambda so_far, piece: so_far.merge(piece), pieces)
