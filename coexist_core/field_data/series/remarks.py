"""What to say of a fit to counts over time, and the link that opens it."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from coexist_core.custom.fitting.counts import MOST_IN_A_PAGE, Counts
from coexist_core.custom.fitting.gause import EXAMPLES
from coexist_core.custom.language.mistakes import MOST_CHARACTERS
from coexist_core.custom.language.system import understand
from coexist_core.custom.settings import OWN_COUNTS, SCHEMA, STARTS
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.series.estimates import Estimate, estimates_of
from coexist_core.field_data.series.models import OVER_TIME, family_equations
from coexist_core.field_data.series.study import SeriesStudy, Treatment
from coexist_core.files.export import dumps
from coexist_core.schema.display import MAX_DENSITY
from coexist_core.schema.links import query_of
from coexist_core.schema.numerals import brief, counted, round_up
from coexist_core.schema.sharing import LONGEST_NAME

_AXES = {"regions_x": "p_α12", "regions_y": "p_α21", "bifurcation_x": "p_α12"}


def variables(treatment: Treatment) -> list[str]:
    return [each.spelling for each in treatment.problem.system.variables]


def names(treatment: Treatment) -> list[str]:
    """Each variable's species, or else its own symbol."""
    species = {place: name for name, place in treatment.places.items()}
    return [species.get(i, v.symbol) for i, v in enumerate(treatment.problem.system.variables)]


def model_title(treatment: Treatment) -> str:
    family = treatment.method.family
    if not family or treatment.title != family.title:
        return treatment.title
    if family != OVER_TIME[0]:
        return f"{family.title}, in steps"
    return (
        "Logistic growth" if len(treatment.counts.species) == 1 else f"{family.title} competition"
    )


def comparison(treatment: Treatment) -> list[dict[str, Any]]:
    """From the best fit to the worst."""
    every = sorted([treatment, *treatment.rivals], key=lambda each: round(each.best.aic, 2))
    least = every[0].best.aic
    return [
        {
            "model": model_title(each),
            "values": each.best.fitted,
            "sum_of_squares": each.best.sum_of_squares,
            "aic": each.best.aic,
            "close": each.best.aic - least <= treatment.close,
        }
        for each in every
    ]


def better_models(treatment: Treatment) -> list[str]:
    if treatment.best.targets.spread < 1e-3:
        return []
    better = [
        model_title(each)
        for each in treatment.rivals
        if treatment.best.aic - each.best.aic > treatment.close
    ]
    return [f"“{better[0]}” fits clearly better, by AIC."] if better else []


def doubts(treatment: Treatment, estimates: Sequence[Estimate]) -> Iterator[str]:
    """What keeps a verdict from being sure, of these estimates."""
    if obstacle := treatment.sureness.obstacle:
        advice = " Try another model." * bool(treatment.sureness.misfit)
        yield f"There are no intervals and no chances, since {obstacle}.{advice}"
    elif open_ := [e.title for e in estimates if e.state == "undetermined" and e.value is not None]:
        present = treatment.counts.present
        alone = (present & (present.sum(axis=1, keepdims=True) == 1)).any(axis=0).all()
        advice = " Cultures of each species alone would help." * bool(
            treatment.method.family and not alone
        )
        yield (
            f"The counts do not determine {listed(open_)}: values ten times apart fit about as "
            f"well, so there is no interval.{advice}"
        )
    if idle := [each.title for each in estimates if each.value is None]:
        yield f"No count depends on {listed(idle)}, so there is no estimate."


def assumptions(study: SeriesStudy) -> Iterator[str]:
    first = max(study.treatments, key=lambda each: len(each.counts.species))
    if study.reading.cultures.unsaid and not study.reading.choices.alone:
        yield "The species of each culture were taken to have grown together."
    if not study.method.family:
        problem, system = first.problem, first.problem.system
        given = [f"{name} is {system.variables[at].symbol}" for name, at in first.places.items()]
        yield f"{listed(given)}{', which fits best' * study.is_arranged_by_fit}."
        for at, start in enumerate(system.starts):
            if at not in first.places.values():
                how = "its start is fitted" if start is None else f"starts at {brief(start)}"
                yield f"{system.variables[at].symbol} was not counted, and {how}."
        if problem.system.formulas.environments:
            yield "The equations are fitted and judged without their noise."


def methods(study: SeriesStudy, draws: int, seed: int) -> Iterator[str]:
    method, every = study.method, [each.counts for each in study.treatments]
    if method.family:
        stepped = ", with λ = exp(r)" * ("λ" in method.family.with_k)
        model = f"the {method.family.title} equation, {method.family.with_k}{stepped}"
        model += ", with reproductive interference" * method.interference
    else:
        typed = understand(method.equations).statements
        spans = sorted(
            (each.left.span[0], each.right.span[1])
            for each in (*typed.equations.values(), *typed.quantities.values())
        )
        lines = (" ".join(method.equations[start:end].split()) for start, end in spans)
        model = f"the equations {'; '.join(lines)}"
    yield (
        f"We fitted {model}, to {counted(sum(map(len, every)), 'count')} from "
        f"{counted(sum(len(each.cultures) for each in every), 'culture')}"
        f"{', each treatment by itself' * (len(every) > 1)}. Whole trajectories were fitted to all "
        "cultures at once, by maximum likelihood with lognormal errors and from many first "
        "guesses, with each culture's starting densities as parameters."
    )
    if method.fixed:
        held = [f"{name} = {value:g}" for name, value in method.fixed.items()]
        yield f"We held {listed(held)} fixed."
    if any((each.counted & (each.counts == 0)).any() for each in every):
        yield "A count of 0 was taken to lie anywhere below that species' least count."
    if draws and study.can_draw:
        yield (
            f"Intervals hold the middle 95% of {draws:,} refits (seed {seed}) to simulated counts, "
            "which had both errors of counting and noise in growth, in the proportions that the "
            "residuals support. The refits were corrected for their bias. A parameter was "
            "given none if its profile likelihood allowed "
            "values ten times apart. The chance of an outcome is its share of the refits."
        )


def example_of(treatment: Treatment) -> str:
    """The name by which a link knows these counts."""
    ours = treatment.problem.counts

    def tracks(counts: Counts) -> list[bytes]:
        own = zip(counts.times, np.nan_to_num(counts.counts), strict=True)
        return sorted(np.column_stack(each)[each[1].any(axis=1)].tobytes() for each in own)

    return next((n for n, (_, c) in EXAMPLES.items() if tracks(c) == tracks(ours)), OWN_COUNTS)


def link(treatment: Treatment) -> str | None:
    """The fit on /custom, at its estimates. None if the equations are more than that takes."""
    method, problem, estimates = treatment.method, treatment.problem, estimates_of(treatment)
    text, values = method.equations, {e.spelling: e.value for e in estimates if e.value is not None}
    items = {f"p_{name}": f"{value:.6g}" for name, value in values.items()}
    if method.family:
        lines = [family_equations(method.family, len(treatment.places), method.interference)]
        for name, value in ((each.spelling, each.value or 0) for each in estimates):
            top = round_up(2 * abs(value) or 1)
            lines.append(f"{name} = {value:.6g} [{-top if value < 0 else 0:g}, {top:g}]")
        text, items = "\n".join(lines), _AXES.copy() if len(treatment.places) > 1 else {}
    starts = np.exp(problem.starts(treatment.best.theta)[problem.fullest]).clip(max=MAX_DENSITY)
    items |= {name: f"{start:.4g}" for name, start in zip(STARTS, starts, strict=False)}
    items |= {f"name{i}": name[:LONGEST_NAME] for i, name in enumerate(names(treatment)[:2], 1)}
    years = min(max(int(np.ceil(problem.counts.times.max())), 1), SCHEMA.parameter("years").high)
    items["years"] = f"{years:.0f}"
    if len(dumps(problem.counts.as_dict())) <= MOST_IN_A_PAGE:
        items |= {"counts": example_of(treatment), "free_starts": "1"}
    return f"/custom?{query_of({'eq': text} | items)}" if len(text) <= MOST_CHARACTERS else None
