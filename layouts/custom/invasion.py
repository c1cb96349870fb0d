"""A typed model's invasion growth rates: along a parameter, as a niche, and in parts."""

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses.mechanisms import SURE, Mechanisms, is_too_close
from coexist_core.custom.dynamics.diets import diets_of
from coexist_core.custom.results.invasion import Invasion
from coexist_core.custom.results.invasion_curve import InvasionCurve
from coexist_core.custom.results.niche import Niche
from coexist_core.custom.settings import INVASION_AXIS, INVASION_HEIGHT, is_noisy, system_of
from coexist_core.numerics.arrays import joined
from coexist_core.schema.numerals import brief, round_up
from layouts.custom.words import by_spelling, listed
from layouts.plots import maps, mechanisms, plot, theme
from layouts.plots.counts import COLOURS, DASHES
from layouts.plots.legend import legend, slider_line
from layouts.plots.mechanisms import rate_text
from layouts.plots.niche_plane import regions
from layouts.view import View


def draw_rates(scenario: Scenario, here: Invasion, curve: InvasionCurve) -> View:
    if not curve.species:
        return View(message="No variable here is a species: each can come back from 0.")
    axis, called = (
        INVASION_AXIS.axis(scenario),
        by_spelling(scenario, (*curve.species, *here.species)),
    )
    food = diets_of(system_of(scenario)).food
    rates = np.where(np.abs(curve.rates) < 1e50, curve.rates, np.nan)
    known = np.append(rates[np.isfinite(rates)], 0)
    reach = round_up(1.05 * min(np.abs(known).max(), 4 * np.quantile(np.abs(known), 0.8)) or 1)
    bottom = -reach if known.min() < -reach / 2 else -reach / 2
    low, high = INVASION_HEIGHT.ends(scenario, bottom, reach)
    traces = [plot.line([axis.low, axis.high], [0, 0], theme.MUTED, 1)]
    for name, rate, error in zip(curve.species, rates.T, SURE * curve.errors.T, strict=True):
        label, i = called[name]
        if i in food:
            continue
        unsure = np.flatnonzero(np.isfinite(rate) & (error > 0))
        stretches = np.split(unsure, np.flatnonzero(np.diff(unsure) > 1) + 1)
        edges = [np.column_stack([curve.value, rate + sign * error]) for sign in (-1, 1)]
        bands = [np.vstack([edges[0][each], edges[1][each][::-1]]) for each in stretches]
        hover = f"{label}: %{{y:.3~g}} at {maps.short(axis)} = %{{x:.3~g}}"
        traces += [
            plot.area(joined(bands), theme.faded(COLOURS[i], 0.2)),
            plot.line(curve.value, rate, COLOURS[i], 2.25, DASHES[i], name=label, hover=hover),
        ]
    up = plot.axis("Growth rate when rare", (low, high))
    figure = plot.figure(traces, maps.parameter_axis(axis), up)
    now = "; ".join(
        f"{called[name][0]} has {rate_text(rate, here.errors[name])}"
        for name, rate in here.rates.items()
        if abs(rate) < 1e50 and called[name][1] not in food
    )
    now = f"At your sliders, {now}." if now else "No rate is known at your sliders."
    method = f"Bands are {SURE} standard errors." if is_noisy(scenario) else "Numerical."
    view = View(
        figure,
        legend=legend(figure, last=[slider_line()]),
        note=f"{now} {method}",
        description=f"Invasion growth rates along {maps.span_text(axis)}. {now}",
        hold=dict(zip(INVASION_HEIGHT.names, (low, high), strict=True)),
    )
    return maps.as_control(view, scenario, INVASION_AXIS)


def draw_niche(scenario: Scenario, niche: Niche) -> View:
    called = by_spelling(scenario, (niche.first, niche.second))
    one, other = (name for name, _ in called.values())
    rho, ratio = niche.rho, niche.fitness_ratio
    across = 1 / round_up(max(5, 1.2 / rho)), round_up(max(2, 1.2 * rho))
    top = round_up(max(5, 1.2 * ratio, 1.2 / ratio))
    titles = ("Each can invade", f"Only {other} can", f"Only {one} can", "Neither can")
    traces = regions(across, (1 / top, top), titles)
    hover = "ρ = %{x:.3~g}, fitness ratio %{y:.3~g}"
    traces.append(plot.dots([rho], [ratio], theme.ACCENT, 14, name="Your pair", hover=hover))
    figure = plot.figure(
        traces,
        plot.axis("Niche overlap, ρ", across, log=True, fixedrange=True),
        plot.axis(f"Fitness of {other} / {one}", (1 / top, top), log=True, fixedrange=True),
    )
    rates = (niche.rate1, niche.standard_error1), (niche.rate2, niche.standard_error2)
    words = (
        f"ρ = {brief(rho)}, a niche difference of {brief(1 - rho)}; fitness ratio {brief(ratio)}."
    )
    if any(is_too_close(*each) for each in rates):
        words += " The pair is on a border, too close to call."
    return View(
        figure,
        legend=legend(figure),
        note=f"{words} By Carroll's method.",
        description=f"The plane of niche overlap and fitness ratio. {words}",
    )


def draw_mechanisms(scenario: Scenario, result: Mechanisms) -> View:
    called = by_spelling(scenario, result.invaders)
    environment, competition = (
        listed(each) or "none" for each in (result.environment, result.competition)
    )
    method = f"Environment: {environment}. Competition: {competition}."
    if len(result.invaders) > 2:
        method = f"With three or more, only the verdict says whether all persist. {method}"
    if not system_of(scenario).roles:
        method += " To choose others, add lines such as “environment: B1, B2” and “competition: C”."
    labels = {name: label for name, (label, _) in called.items()}
    colours = {name: COLOURS[i] for name, (_, i) in called.items()}
    return mechanisms.draw_mechanisms(result, labels, colours, method)
