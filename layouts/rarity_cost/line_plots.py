"""Frequency dependence and the storage effect."""

import math

import numpy as np

from coexist_core import Scenario
from coexist_core.rarity_cost.approximations import FrequencyDependence
from coexist_core.rarity_cost.states import Equilibria
from coexist_core.rarity_cost.storage_effect import Storage
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, counted, fine_percent, percent, round_up
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.plots.plot import Trace
from layouts.view import View


def draw_frequency(
    scenario: Scenario,
    result: FrequencyDependence,
    exact: Equilibria,
    pinned: FrequencyDependence | None,
) -> View:
    if not 0 < result.fecundity_ratio < math.inf:
        return View(
            message="R₁ compares the two species' births, so both need a fecundity above 0."
        )
    x, critical, stable = result.frequency, result.critical, result.critical_stable
    hover = "Frequency %{customdata:.4~p}: %{y:.3~g}"
    interior = np.array([e.frequency for e in exact.equilibria if e.present == "both"])
    traces = [
        plot.line([0, 1], [1, 1], theme.MUTED, 1),
        *(
            []
            if pinned is None
            else [
                plot.line(pinned.frequency, pinned.relative_growth, theme.GHOST, 4, name="Pinned")
            ]
        ),
        plot.line(
            x,
            result.interference,
            theme.ACCENT,
            1.75,
            "dot",
            name="Interference part",
            hover=hover,
            meta="label",
        ),
        plot.line(
            x,
            result.competition,
            theme.BOTH,
            1.75,
            "dash",
            name="Competition part",
            hover=hover,
            meta="label",
        ),
        plot.line(
            x,
            result.relative_growth,
            theme.SPECIES[1],
            3,
            name="R₁, the whole",
            hover=hover,
            legendrank=1,
        ),
        *(
            plot.dots(
                critical[chosen],
                np.ones(chosen.sum()),
                theme.INK,
                12,
                hollow=hollow,
                name=name,
                hover=f"{name}: %{{customdata:.4~p}}",
            )
            for chosen, hollow, name in (
                (stable, False, "Stable"),
                (~stable, True, "Critical frequency"),
            )
        ),
    ]
    across, up = zoom("frequency")
    reach = 5 * max(1, result.fecundity_ratio / 2, 0.5 / result.fecundity_ratio)
    # With unlike α, the curve may lie far from the ratio of fecundities.
    middle = result.relative_growth[len(x) // 2]
    reach = max(reach, 2 * middle, 2 / middle)
    low, high = up.ends(scenario, 1 / reach, reach)
    low, high = (low, high) if low > 0 else (1 / reach, max(high, reach))
    traces.append(
        plot.dots(
            interior,
            np.full(len(interior), low),
            theme.MUTED,
            9,
            symbol="diamond",
            name="Exact equilibria",
            hover="Exact: %{customdata:.4~p}",
        )
    )
    ticks = {"tickvals": [0.1, 0.2, 0.5, 1, 2, 5, 10]} if 5 < high / low < 200 else {}
    zoomed = any(scenario[name] is not None for name in across.names)
    scale = plot.Shares.around(critical[stable], 0 if zoomed else scenario["frequency_stretch"])
    for trace in traces:
        if "hovertemplate" in trace:
            trace["customdata"] = trace["x"]
        trace["x"] = plot.compact(scale.place(trace["x"]))
    figure = plot.figure(
        traces,
        scale.axis("Frequency of species 1, x", across.ends(scenario, 0, 1)),
        plot.axis("Growth, sp. 1 over sp. 2", (low, high), log=True, showgrid=True, **ticks),
    )
    crossings = ", ".join(map(fine_percent, critical))
    summary = f"R₁ = 1 at x = {crossings}." if crossings else "R₁ does not cross 1."
    if np.allclose(result.relative_growth, 1):
        summary = "R₁ = 1 at every frequency."
    if len(critical) != len(interior):
        summary = "Fecundity is too low for it here: trust the diamonds."
    return View(
        figure,
        legend=legend(figure),
        note=f"The paper's formula for high fecundity. {summary}{scale.note}",
        description=f"Relative growth against frequency. {summary}",
        hold=dict(zip(up.names, (low, high), strict=True))
        | ({} if zoomed else {"frequency_stretch": scale.decades}),
    )


def draw_storage(scenario: Scenario, result: Storage, pinned: Storage | None) -> View:
    if not np.isfinite(result.rate2).all():
        return View(message="Species 2 neither breeds nor survives, so it has no invasion rate.")
    traces: list[Trace] = []
    if pinned is not None:
        rates = np.where(np.isfinite(pinned.rate2), pinned.rate2, np.nan)
        traces += [
            plot.runs(pinned.r, rates, theme.GHOST, 3, name="Pinned"),
            plot.runs(pinned.r, pinned.p_loss, theme.GHOST, 3, **plot.RIGHT),
        ]
    styles = zip(theme.SERIES, ("solid", "dash", "dot", "dashdot"), strict=True)
    for tau, rate, risk, (colour, dash) in zip(
        result.tau, result.rate2, result.p_loss, styles, strict=False
    ):
        where = f"r = %{{x:.1f}}, τ = {brief(tau)}"
        traces += [
            plot.line(result.r, rate, colour, 2, dash, hover=f"{where}: %{{y:.3f}}"),
            plot.line(
                result.r,
                risk,
                colour,
                2,
                dash,
                name=f"τ = {brief(tau)}",
                hover=f"{where}: %{{y:.1%}}",
                **plot.RIGHT,
            ),
        ]
    rates = np.append(result.rate2, pinned.rate2[np.isfinite(pinned.rate2)] if pinned else [])
    high = round_up(max(0.1, 1.05 * rates.max()))
    low = -round_up(max(0.05 * high, -1.05 * rates.min()))
    now = [scenario["r"]] * 2
    traces += [
        plot.line(now, [low, high], theme.ACCENT, 1.5, name=f"Your r = {brief(now[0])}"),
        plot.line(now, [-0.02, 1.02], theme.ACCENT, 1.5, **plot.RIGHT),
    ]
    yours = f"Your τ = {brief(scenario['tau'])}"
    if result.tau.min() <= scenario["tau"] <= result.tau.max():
        # Between the curves, where the sliders are not on one.
        rate, risk = (
            [
                np.interp(
                    scenario["tau"], result.tau, [np.interp(now[0], result.r, row) for row in rows]
                )
            ]
            for rows in (result.rate2, result.p_loss)
        )
        traces += [
            plot.dots(now[:1], rate, theme.ACCENT, 10, hollow=True, name=yours),
            plot.dots(now[:1], risk, theme.ACCENT, 10, hollow=True, **plot.RIGHT),
        ]
        yours = "" if scenario["tau"] in result.tau else f" {yours} is placed between the curves."
    else:
        yours = f" {yours} is beyond these curves."
    across = plot.axis("Shared good years, r", (-1, 1), fixedrange=True, nticks=4)
    left = plot.axis(
        "Sp. 2's invasion, if b = 0",
        (low, high),
        fixedrange=True,
        showgrid=True,
        zeroline=True,
        zerolinecolor=theme.MUTED,
    )
    right = plot.share_axis("Runs with a loss", fixedrange=True, showgrid=True, side="right")
    figure = plot.figure(
        traces,
        **plot.side_by_side((across, left), (across, right), 0.1),
        margin=plot.MARGIN | {"r": 58},
    )
    annual = " Without survival there is no storage effect." if scenario["survival2"] == 0 else ""
    errors = f"{brief(round(result.rate2_error.max(), 4), 1)} and {percent(0.5 / result.runs**0.5)}"
    return View(
        figure,
        legend=legend(figure),
        note=(
            f"Simulated: {counted(result.runs, 'run')} a point; standard errors up to "
            f"{errors}.{annual}{yours}"
        ),
        description=(
            f"The invasion rate runs from {brief(result.rate2.min(), 2)} to "
            f"{brief(result.rate2.max(), 2)}, and the risk of a loss from "
            f"{percent(result.p_loss.min())} to {percent(result.p_loss.max())}."
        ),
    )
