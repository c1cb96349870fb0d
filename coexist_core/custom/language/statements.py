"""A text's statements: its equations, parameters, starts and named quantities."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Final

from coexist_core.custom.language.names import Name
from coexist_core.custom.language.syntax import Tree

ENVIRONMENT: Final = ("E1", "E2")


@dataclass(frozen=True)
class Statement:
    name: Name
    left: Tree
    right: Tree
    ends: Tree | None = None
    """The two ends of a parameter's slider."""

    @property
    def arguments(self) -> list[str]:
        """If it defines a function."""
        return [part.name.key for part in self.left.parts] if self.left.kind == "call" else []


@dataclass
class Sorted:
    """Statements by the key of the name that they define, in the order of the text."""

    discrete: bool = False
    pasted: bool = False
    """Whether the text is R or Python, in which a product always has its sign."""
    equations: dict[str, Statement] = field(default_factory=dict)
    starts: dict[str, Statement] = field(default_factory=dict)
    values: dict[str, Statement] = field(default_factory=dict)
    quantities: dict[str, Statement] = field(default_factory=dict)
    roles: dict[str, list[Tree]] = field(default_factory=dict)
    """The names that follow environment: and competition:."""

    @property
    def formulas(self) -> list[Statement]:
        return [*self.equations.values(), *self.quantities.values()]

    def defines(self, key: str) -> bool:
        return key in self.equations or key in self.values or key in self.quantities

    @cached_property
    def used(self) -> set[str]:
        """The names right of any = sign."""
        return {key for each in (*self.formulas, *self.starts.values()) for key in each.right.keys}

    @cached_property
    def powers(self) -> set[str]:
        """The names in exponents."""
        trees = (tree for each in self.formulas for tree in each.right.walk())
        return {key for tree in trees if tree.kind == "^" for key in tree.parts[1].keys}
