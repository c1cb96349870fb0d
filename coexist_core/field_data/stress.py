"""Coexisting pairs under interference and noise, and the links that open each on the main page."""

import math
from typing import Any, Final

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Cost
from coexist_core.errors import unknown
from coexist_core.field_data.verdicts import MEASURED, Verdicts
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost import MODEL
from coexist_core.rarity_cost.loss_map import count_losses, run_year_cost
from coexist_core.rarity_cost.runs import STEP_COST
from coexist_core.rarity_cost.solver import solve
from coexist_core.schema.links import additions, query_of
from coexist_core.schema.numerals import exact, round_up
from coexist_core.schema.scenario import Scenario
from coexist_core.schema.sharing import LONGEST_NAME

CONDITIONS: Final = {"b": 0.01} | {
    name: MODEL.scenario()[name] for name in ("sigma", "r", "tau", "years", "runs", "seed")
}
"""What a field study does not give, with the defaults. Few real pairs bear the main page's b."""


def conditions(**given: Any) -> Scenario:
    """The defaults with these changes, as numbers or typed text. Raises `InputError`."""
    for name in given.keys() - CONDITIONS.keys():
        raise unknown("condition", name, CONDITIONS)
    return MODEL.scenario(**CONDITIONS | given)


def _cells(verdicts: Verdicts, pairs: Ints, scenario: Scenario) -> dict[str, Any]:
    return dict(scenario.items()) | verdicts.where(pairs)


def risks(verdicts: Verdicts, pairs: Ints, scenario: Scenario) -> Floats:
    """The share of runs that lose a species.

    These are the main page's own runs, so a pair's risk does not depend on the other pairs.
    """
    if not len(pairs):
        return np.empty(0)
    counts, _ = count_losses(scenario, _cells(verdicts, pairs, scenario))
    return np.asarray(counts[:, 0] / scenario["runs"])


def stable(verdicts: Verdicts, scenario: Scenario) -> Bools:
    """Which of the coexisting pairs keep a stable point at this b.

    The others are bound to lose a species, even if a seed bank puts that off beyond the runs.
    """
    return solve(_cells(verdicts, verdicts.coexisting, scenario)).coexists


def risk_cost(verdicts: Verdicts, pairs: Ints, scenario: Scenario) -> Cost:
    weight, years = run_year_cost(_cells(verdicts, pairs, scenario))
    steps = (len(pairs) * weight + STEP_COST) * (years + 2) * noise.padded(scenario["runs"])
    return Cost(steps, memory=1000 * len(pairs) + 32 * noise.BLOCK * years, lower="years or runs")


def _views(verdicts: Verdicts) -> list[dict[str, str]]:
    """Axes on which each pair has something to show, since the usual ones suit equal species.

    A coexisting pair gets its own range of b. Any other gets the wedge in which it would coexist,
    from its own ratio of fecundities to the one that would make the two equally fit.
    """
    values = verdicts.values
    level = (1 + (verdicts.eta[0] - 1) * verdicts.fitness_ratio) * (1 - values["survival1"])
    fecundities = np.sort([values["lambda1"], level], axis=0) * [[1 / 5], [5]]
    usable = (fecundities[1] < 0.9 * MODEL.schema.parameter("lambda1").high) & (level > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = fecundities / values["lambda2"]
    usable &= ratios[1] < 0.9 * MODEL.schema.parameter("lambda_ratio").high
    views = []
    for largest, fits, (low, high) in zip(
        verdicts.largest_b.tolist(), usable.tolist(), ratios.T.tolist(), strict=True
    ):
        if 1e-12 < largest < 100:
            end = exact(round_up(2 * largest))
            views.append(
                {
                    "regions_x": "b",
                    "regions_xmax": end,
                    "bifurcation_x": "b",
                    "bifurcation_xmax": end,
                }
            )
        elif fits:
            ends = {"regions_ymin": f"{low:.2g}", "regions_ymax": f"{high:.2g}"}
            # The high-fecundity overlays would mislead, since this range may reach down to η = 1.
            views.append(
                {
                    "overlays": "",
                    "regions_x": "rho",
                    "regions_y": "lambda_ratio",
                    **ends,
                    "regions_yscale": "log",
                }
            )
        else:
            views.append({})
    return views


def queries(verdicts: Verdicts) -> list[str | None]:
    """Each pair's link, up to the part that `ending` gives; None if it cannot have one.

    Making a `Scenario` of each would take longer than all the science.
    """

    def short(text: str) -> str:
        return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 1]}…"

    rows = zip(*([f"{v:.15g}" for v in verdicts.values[n].tolist()] for n in MEASURED), strict=True)
    return [
        query_of(dict(zip(MEASURED, row, strict=True), name1=short(one), name2=short(two)) | view)
        if usable
        else None
        for row, (one, two, _), view, usable in zip(
            rows, verdicts.names, _views(verdicts), verdicts.in_range, strict=True
        )
    ]


def ending(scenario: Scenario, *, coexists: bool) -> str:
    """The conditions as the end of a link. A pair with no risk opens as it was judged, at b = 0."""
    values = {name: scenario[name] for name in CONDITIONS} | ({} if coexists else {"b": 0})
    usual = MODEL.scenario()
    return additions({name: exact(v) for name, v in values.items() if v != usual[name]})


def links(verdicts: Verdicts, scenario: Scenario) -> list[str | None]:
    """Each pair's path and query, to be put after a server's address."""
    endings = [ending(scenario, coexists=coexists) for coexists in (True, False)]
    return [
        query and f"{MODEL.path}?{query}{endings[math.isnan(largest)]}"
        for query, largest in zip(queries(verdicts), verdicts.largest_b.tolist(), strict=True)
    ]
