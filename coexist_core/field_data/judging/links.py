"""The link that opens each pair: on the main page if that can hold it, and otherwise on /custom."""

from collections.abc import Sequence
from typing import Final

import numpy as np

from coexist_core.custom.language.mistakes import MOST_CHARACTERS, MOST_VARIABLES
from coexist_core.field_data.judging import stress, typed
from coexist_core.field_data.judging.dynamics import EXPONENTS, MEASURED, OWN_B
from coexist_core.field_data.judging.invasion import INCOMPLETE
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.judging.years import AllYears
from coexist_core.numerics.arrays import Bools, Ints
from coexist_core.rarity_cost import MODEL
from coexist_core.schema.links import additions, query_of
from coexist_core.schema.numerals import exact, round_up, tidy
from coexist_core.schema.scenario import Scenario
from coexist_core.schema.sharing import LONGEST_NAME

_CUSTOM: Final = "/custom"
_TYPED = ("b", "sigma")
"""The conditions that are parameters of the typed equations."""


def _on_main_page(verdicts: Verdicts) -> Bools:
    limits = {name: MODEL.schema.parameter(name) for name in (*MEASURED, *OWN_B)}
    inside = [
        (p.low <= verdicts.values[n]) & (verdicts.values[n] <= p.high) for n, p in limits.items()
    ]
    return np.asarray(np.all(inside, axis=0) & verdicts.main_model)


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
            ends = {"regions_ymin": exact(tidy(low, 2)), "regions_ymax": exact(tidy(high, 2))}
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


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def _title(names: Sequence[str], labels: Sequence[str] = "12") -> str:
    """A semicolon would start a new statement."""
    *first, last = (f"N{i} is {_short(name)}" for i, name in zip(labels, names, strict=True))
    return f"# {', '.join(first)}, and {last}\n".replace(";", ",")


def typed_link(names: Sequence[str], text: str, labels: Sequence[str] = "12") -> str | None:
    """None if the text is more than /custom takes."""
    text = _title(names, labels) + text
    named = {f"name{i}": _short(name) for i, name in enumerate(names[:2], start=1)}
    fits = len(names) <= MOST_VARIABLES and len(text) <= MOST_CHARACTERS
    return f"{_CUSTOM}?{query_of({'eq': text} | named)}" if fits else None


def _over_years(verdicts: Verdicts, pair: int) -> str | None:
    each, place = verdicts.communities[verdicts.community[pair]], verdicts.place[pair]
    if (
        not isinstance(each, AllYears)
        or verdicts.codes[pair] == INCOMPLETE
        or each.interferes[place]
    ):
        return None
    years = each.weighted(each.numbers, np.array([place]))[:, 0]
    text = typed.in_random_years(each.years[0].family.code, years)
    return text and typed_link(verdicts.names[pair][:2], text)


def _ending(scenario: Scenario, on_main_page: bool, b: float | None) -> str:
    """The conditions, as the end of a link. A pair with its own b takes None."""
    usual, values = MODEL.scenario(), {name: scenario[name] for name in stress.CONDITIONS}
    return additions(
        {
            f"p_{name}" if name in _TYPED and not on_main_page else name: exact(value)
            for name, value in (values | {"b": b}).items()
            if value is not None and (value != usual[name] or not on_main_page)
        }
    )


def links(verdicts: Verdicts, scenario: Scenario, pairs: Ints | None = None) -> list[str | None]:
    """Each pair's path and query, to be put after a server's address; None for an incomplete one.

    A coexisting pair opens with the runs behind its risk, and any other as it was judged. Making a
    `Scenario` of each would take longer than all the science.
    """
    pairs = np.arange(len(verdicts)) if pairs is None else pairs
    running = pairs[np.isin(pairs, verdicts.coexisting)]
    starts, thresholds = stress.footing(verdicts, running, verdicts.b_of(running, scenario["b"]))
    runs = dict(zip(running.tolist(), np.column_stack([starts, thresholds]).tolist(), strict=True))
    endings = {
        (on_main_page, b): _ending(scenario, on_main_page, b)
        for on_main_page in (False, True)
        for b in (0, scenario["b"], None)
    }
    main, views = _on_main_page(verdicts).tolist(), _views(verdicts)
    columns = (
        [format(value, typed.DIGITS) for value in verdicts.values[name][pairs].tolist()]
        for name in MEASURED
    )
    densest = MODEL.schema.parameter("n1").high
    found: list[str | None] = []
    for pair, row in zip(pairs.tolist(), zip(*columns, strict=True), strict=True):
        if verdicts.codes[pair] == INCOMPLETE or verdicts.by_rates[pair]:
            found.append(_over_years(verdicts, pair))
            continue
        values, own = dict(zip(MEASURED, row, strict=True)), bool(verdicts.measured[pair])
        for name in OWN_B * own + EXPONENTS * (not main[pair]):
            values[name] = format(verdicts.values[name][pair], typed.DIGITS)
        (one, two, _), run = verdicts.names[pair], runs.get(pair)
        names = {"name1": _short(one), "name2": _short(two)}
        if main[pair]:
            path, items = MODEL.path, values | names | views[pair]
        else:
            largest = verdicts.largest_b[pair]
            most = exact(round_up(2 * largest)) if largest > 1e-12 else 1
            text = typed.template(int(verdicts.family[pair]), own).format(most=most, **values)
            path, items = _CUSTOM, {"eq": _title([one, two]) + text} | names
            if run and min(run[:2]) > 1e-100 and max(run[:2]) <= densest:
                items |= {"n1": format(run[0], typed.DIGITS), "n2": format(run[1], typed.DIGITS)}
        if run:
            items["threshold"] = f"{run[2]:.4g}"
        ending = endings[main[pair], None if own else scenario["b"] if run else 0]
        found.append(f"{path}?{query_of(items)}{ending}")
    return found
