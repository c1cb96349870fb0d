"""A built-in model as text that can be edited on /custom."""

from collections.abc import Iterator

from coexist_core.schema.numerals import exact
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.solver import Solver

_SAME_NAME = ("r", "tau", "years", "runs", "threshold", "seed", "n1", "n2", "name1", "name2")


def value_lines(scenario: Scenario, *lines: str) -> Iterator[str]:
    """A line of values for each line of names, with the ranges of their sliders."""
    for line in lines:
        statements = []
        for name in line.split():
            slider, value = scenario.schema.parameter(name).slider, scenario[name]
            fits = slider is not None and slider.low <= value <= slider.high
            ends = f" [{exact(slider.low)}, {exact(slider.high)}]" if slider and fits else ""
            statements.append(f"{name.replace('survival', 's')} = {exact(value)}{ends}")
        yield ";  ".join(statements)


def as_typed(solver: Solver, scenario: Scenario) -> dict[str, str]:
    """The items of a link to /custom that has the same equations, at the same values."""
    items = {"eq": "\n".join(solver.typed(scenario))}
    renamed = {name: name for name in _SAME_NAME} | {"time": "years", "step": "spell"}
    for name, ours in renamed.items():
        if scenario.get(name) is not None:
            items[ours] = scenario.schema.field(name).write(scenario[name])
    return items
