"""The built-in two-species models, as text that can be edited."""

from collections.abc import Iterator

from coexist_core.schema.numerals import exact
from coexist_core.schema.scenario import Scenario

_SAME_NAME = ("r", "tau", "years", "runs", "threshold", "seed", "n1", "n2", "name1", "name2")
_PAIRS = ((1, 2), (2, 1))


def _values(scenario: Scenario, *lines: str) -> Iterator[str]:
    """A line of values for each line of names, with the ranges of their sliders."""
    for line in lines:
        statements = []
        for name in line.split():
            slider, value = scenario.schema.parameter(name).slider, scenario[name]
            fits = slider is not None and slider.low <= value <= slider.high
            ends = f" [{exact(slider.low)}, {exact(slider.high)}]" if slider and fits else ""
            statements.append(f"{name.replace('survival', 's')} = {exact(value)}{ends}")
        yield ";  ".join(statements)


def _crowding(i: int, j: int) -> str:
    return f"(1 + alpha{i}{i} N{i} + alpha{i}{j} N{j})"


def _rarity_cost(scenario: Scenario) -> Iterator[str]:
    if scenario["poisson"]:
        yield "# Densities, without the Poisson draws"
    for i, j in _PAIRS:
        yield f"mating{i} = N{i}/(N{i} + b{i} N{j})"
        births = f"lambda{i} exp(sigma{i} E{i}) mating{i}/{_crowding(i, j)}"
        yield f"N{i}(t+1) = N{i} ({births} + s{i})"
    yield from _values(scenario, "b1 b2", "lambda1 lambda2", "alpha12 alpha21", "alpha11 alpha22")
    yield from _values(scenario, "sigma1 sigma2", "survival1 survival2")


def _self_limitation(scenario: Scenario) -> Iterator[str]:
    yield "# The mean counts, without the Poisson draws"
    for i, j in _PAIRS:
        yield f"N{i}(t+1) = lambda{i} N{i}/{_crowding(i, j)}"
    yield from _values(scenario, "alpha11 alpha22", "alpha12 alpha21", "lambda1 lambda2")


def _mortality(scenario: Scenario) -> Iterator[str]:
    linear = scenario["shape"] == "linear"
    yield "D(n) = max(0, 1 - s n)" if linear else "D(n) = 1/(1 + s n^gamma)"
    yield "d2 = d + delta (1 - d)"
    yield "# White noise, drawn afresh for each spell"
    for (i, j), dying in zip(_PAIRS, ("d", "d2"), strict=True):
        growth = f"n{i}/(n{i} + b{i} n{j}) - n{i} - alpha{i}{j} n{j} - {dying} D(n{i})"
        yield f"dn{i}/dt = n{i} ({growth} + sigma{i} E{i}/sqrt({exact(scenario['step'])}))"
    yield from _values(scenario, "s d", "delta" if linear else "delta gamma", "alpha12 alpha21")
    yield from _values(scenario, "b1 b2", "sigma1 sigma2")


_TEXTS = {"rarity-cost": _rarity_cost, "self-limitation": _self_limitation, "mortality": _mortality}


def as_typed(scenario: Scenario) -> dict[str, str]:
    """The items of a link to /custom that has the same equations, at the same values."""
    items = {"eq": "\n".join(_TEXTS[scenario.schema.model](scenario))}
    renamed = {name: name for name in _SAME_NAME} | {"time": "years", "step": "spell"}
    for name, ours in renamed.items():
        if scenario.get(name) is not None:
            items[ours] = scenario.schema.field(name).write(scenario[name])
    return items
