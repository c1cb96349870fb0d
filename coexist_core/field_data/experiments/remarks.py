"""What to beware of in a fit, and what was done, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.field_data.experiments.comparison import Rival
from coexist_core.field_data.experiments.estimates import has_pairs
from coexist_core.field_data.experiments.pooling import LEVEL
from coexist_core.field_data.experiments.study import CLOSE, Study
from coexist_core.field_data.experiments.trials import Trial
from coexist_core.field_data.families import BEVERTON_HOLT
from coexist_core.field_data.judging.chances import SURE
from coexist_core.field_data.reading.cells import listed
from coexist_core.fitting.bootstrap import Bootstrap
from coexist_core.fitting.curves import is_on_ridge
from coexist_core.fitting.interference import FEWEST_ROWS
from coexist_core.numerics.arrays import Bools, Singles
from coexist_core.schema.numerals import counted

_DESIGN = (
    "A response surface can tell them apart: vary the number of both species, in at least "
    f"{FEWEST_ROWS} mixed pots. “Plan an experiment”, among the main page's panels, tries "
    "designs out."
)
_WARNINGS = {
    "unsettled": "The fit did not converge for {}, so those values are left empty.",
    "tied": "The design cannot tell λ and α apart for {}, because some densities only ever change "
    "together, or add up to the same total. Those values are left empty. Use more than one total "
    "density, and grow some plants alone.",
    "ridge end": "For {}, the fit runs to the end of a ridge: an ever larger λ with ever larger α "
    "fits best. Only their ratio is known, so they are left empty. Plants grown alone would fix λ.",
    "ridge": "For {}, λ and α lie on a ridge: raising both fits about as well, without limit. "
    "Trust their ratio, and not either by itself. More plants grown alone would fix λ.",
    "never alone": "No plant grew alone for {}, so λ is found by extending the curve. In "
    "Beverton–Holt it then lies on a ridge with α: raising both fits nearly as well.",
    "unreplicated": "Only one row or plot shows the effect of {}. Nothing can say how sure that "
    "is, so it has no interval, and its pair no chances.",
    "bound": "α is at its bound of 0 for the effect of {}: the data show no competition there, or "
    "help. Niche overlap is then 0 or has no value. Allowing facilitation lets α go below 0.",
    "inseparable": "The design cannot tell interference from competition for the effect of {}, "
    "because the focal species has the same number in every mixture, or there are too few. "
    f"{_DESIGN}",
}


def _effects(trial: Trial, chosen: Bools) -> list[str]:
    return [f"{trial.species[species]} on {trial.title}" for species in np.flatnonzero(chosen)]


def _faults(trial: Trial, bootstrap: Bootstrap, interference: bool) -> dict[str, list[str]]:
    curve = bootstrap.curve
    if not curve.converged:
        return {"unsettled": [trial.title]}
    rows, count = trial.pots.present.sum(axis=0), len(trial.species)
    tied = not trial.pots.distinct[np.append(True, rows > 0)].all()
    alone = (trial.pots.densities.sum(axis=1) <= trial.counts_itself).any()
    if tied or curve.at_ridge_end:
        shape = "tied" if tied else "ridge end"
    else:
        shape = "ridge" if is_on_ridge(curve) else "" if alone else "never alone"
    without_b = (rows > 0) & (np.arange(count) != trial.own) & np.isnan(curve.values[1 + count :])
    return {
        shape: [trial.title],
        "unreplicated": _effects(trial, bootstrap.plots_showing[1 : 1 + count] == 1),
        "bound": _effects(trial, curve.estimates[1 : 1 + count] == 0),
        "inseparable": _effects(trial, without_b & interference),
    }


def better_family(study: Study, rivals: Sequence[Rival]) -> Iterator[str]:
    """For a family that the user chose, and that the counts rule out."""
    (ours,) = (rival for rival in rivals if rival.family == study.family)
    if not ours.close:
        yield (
            f"{rivals[0].family.title} fits better than {ours.family.title}, by "
            f"{ours.behind:,.1f} in AIC."
        )


def other_verdicts(study: Study, rivals: Sequence[Rival]) -> Iterator[str]:
    for rival in rivals:
        if rival.changed:
            fit = "better" if study.aic - rival.aic > study.best.close else "about as well"
            yield (
                f"{rival.family.title} fits {fit}, and does not give the same verdict for "
                f"{listed(rival.changed, 3)}. No such verdict is called sure."
            )


def warnings_of(study: Study) -> list[str]:
    """Each kind of fault once, with the trials that have it."""
    parts = deadline.pausing(zip(study.trials, study.bootstraps, strict=True))
    faults = [_faults(trial, each, study.interference) for trial, each in parts]
    found = [*study.reading.warnings, *study.warnings]
    for kind, text in _WARNINGS.items():
        if names := [name for each in faults for name in each.get(kind, ())]:
            if kind == "never alone" and study.family.code != BEVERTON_HOLT:
                text = text.partition(" In Beverton")[0]
            found.append(text.format(listed(names)))
    if not has_pairs(study):
        found.append("No treatment has two focal species, so there is no pair to judge.")
    return found


def lost_draws(study: Study, draws: Singles) -> list[str]:
    lost = [
        f"{count:,} for {trial.title}"
        for trial, curve, own in zip(study.trials, study.curves, study.apart(draws), strict=True)
        if curve.determined[0] and (count := int(np.isnan(own[:, 0]).sum()))
    ]
    return (
        [f"Some draws had no rows or did not converge, and are left out: {listed(lost)}."]
        if lost
        else []
    )


def _choice_of_equation(study: Study, rivals: Sequence[Rival]) -> str:
    scores = listed([f"{rival.aic:,.1f} for {rival.family.title}" for rival in rivals])
    lowest = "" if study.method.family else ", and we used the lowest"
    return f"Summed over the fits, AIC was {scores}{lowest}."


def _resampling(study: Study, each: str) -> str:
    tables = [counts.table for trial in study.trials for counts, _ in trial.parts]
    headings = dict.fromkeys(table.heading(c) for table in tables for c in table.having("plot"))
    if not headings:
        return f"rows drawn with replacement within its own {each}, taking them as independent"
    counts = {trial.group: trial.plot_count for trial in study.trials}
    within = "" if None in counts else " within each treatment"
    return (
        f"whole plots (the {sum(counts.values()):,} of {listed(list(headings))}) drawn with "
        f"replacement{within}, keeping together all the rows and species of a plot"
    )


def methods(study: Study, rivals: Sequence[Rival], draws: int, seed: int) -> list[str]:
    """Sentences for a paper or a report."""
    method, trials = study.method, study.trials
    tables = [account.counts for account in study.reading.accounts if account.counts]
    used = sum(len(trial.pots) for trial in trials)
    left = sum(len(counts.rows) + len(counts.left_out) for counts in tables) - used
    each = "focal species" if trials[0].group is None else "focal species and treatment"
    errors = (
        "lognormal errors (so the curves are medians)"
        if method.lognormal
        else "negative-binomial errors (variance μ + μ²/k)"
    )
    parts = [
        f"We fitted the {study.family.title} equation, {study.family.equation}, by maximum "
        f"likelihood with {errors}, for each {each}: {counted(len(trials), 'fit')} "
        f"to {used:,} rows" + (f", with {left:,} left out" if left else "") + ".",
        "Every focal plant in a pot was counted as a competitor."
        if trials[0].counts_itself
        else "The focal plant was not counted among its neighbours.",
        "α could be negative." if method.facilitation else "α was held at 0 or above.",
        _choice_of_equation(study, rivals),
    ]
    if study.pooled:
        parts.append(
            f"Rows were pooled over {listed(list(study.pooled))}, where F tests of the residuals "
            f"found no difference (p ≥ {LEVEL})."
        )
    if method.interference is None and study.could_show_interference:
        parts.append(
            "Interference was included because it clearly lowered AIC."
            if study.interference
            else "Interference was left out because it did not clearly lower AIC."
        )
    interference = any(curve.form.interfering for curve in study.curves)
    if interference:
        parts.append(
            "Where the number of the focal species varied among mixtures, offspring were divided "
            "by 1 + Σ b N_j/N_i for reproductive interference. Each b has a 95% profile-likelihood "
            "interval, and was tested against 0 by a likelihood ratio, referred to an equal "
            "mixture of 0 and χ² with one degree of freedom, with no correction for multiple tests."
        )
        if any(each.shares_plots for each in study.bootstraps):
            parts.append(
                "Both were corrected for b's design effect among plots, using Student's t."
            )
    if draws:
        unit = "plots" if any(trial.in_plots for trial in trials) else "rows"
        parts.append(
            f"Intervals for λ and α hold the middle 95% of {draws:,} bootstrap fits (seed {seed}), "
            f"each to {_resampling(study, each)}. Their spread was widened as Student's t "
            f"requires, for the number of {unit} behind each value."
        )
    if has_pairs(study):
        rates = any(account.records for account in study.reading.accounts)
        parts.append(
            "Each pair was judged without noise, "
            + ("at its own b where that was fitted, " if interference else "by mutual invasion, ")
            + (
                "with the given germination and seed survival, taken as exact."
                if rates
                else "with every seed germinating."
            )
            + (
                " Its probability of coexistence is the share of draws in which it can coexist."
                if draws
                else ""
            )
        )
        gap = study.best.close
        widened = f" ({CLOSE} times the design effect of the plots)" if gap > CLOSE else ""
        parts += (
            [
                f"A verdict was called sure if {SURE:.0%} of the draws agreed with it, and so did "
                f"every equation within {gap:.3g} of the lowest AIC{widened}."
            ]
            if draws
            else []
        )
    return parts
