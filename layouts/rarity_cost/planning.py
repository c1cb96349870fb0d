"""The panel that tries out the design of an experiment."""

import numpy as np

from coexist_core import Scenario
from coexist_core import rarity_cost as model
from coexist_core.rarity_cost.experiment import ExperimentPlan
from coexist_core.rarity_cost.settings import DESIGN, FEWEST_SOWN
from coexist_core.schema.numerals import percent, round_up
from layouts.frame.controls import button
from layouts.panel import Panel
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.view import View, el


def _found(scenario: Scenario, plan: ExperimentPlan) -> str:
    if np.isnan([plan.b1, plan.b2]).all():
        return "This design cannot tell b from α."
    parts = (
        f"b{index} {'' if scenario[f'b{i}'] else 'falsely '}in {percent(share)}"
        for i, index, share in ((1, "₁", plan.p_found1), (2, "₂", plan.p_found2))
    )
    return f"The test finds {' and '.join(parts)}."


def draw_plan(scenario: Scenario, plan: ExperimentPlan) -> View:
    truth, found = [scenario["b1"], scenario["b2"]], np.nan_to_num([plan.b1, plan.b2])
    usual = round_up(max(1, 2.5 * max(truth)))
    x, y = np.minimum(found, usual)
    traces = [
        plot.dots(
            x[plan.right], y[plan.right], theme.faded(theme.BOTH, 0.6), 6, name="Right verdict"
        ),
        plot.dots(
            x[~plan.right], y[~plan.right], theme.SERIES[1], 5, symbol="x-thin", name="Wrong"
        ),
        plot.dots(truth[:1], truth[1:], theme.INK, 11, symbol="diamond", name="True b"),
    ]
    axes = (plot.axis(f"Estimate of b{i}", (-0.03 * usual, usual), fixedrange=True) for i in "₁₂")
    figure = plot.figure(traces, *axes)
    words = (
        f"Of {len(plan.right):,} simulated experiments with {plan.pots:,} pots, "
        f"{percent(plan.p_right)} "
        f"rightly say that the pair {'can' if plan.truth else 'cannot'} coexist. "
        f"{_found(scenario, plan)}"
    )
    return View(
        figure,
        legend=legend(figure),
        note=words + (" Larger estimates are drawn at the edge." if (found > usual).any() else ""),
        description=f"Each experiment's estimates of interference. {words}",
    )


PANEL = Panel(
    id="experiment-plan",
    help=(
        "Suppose that the sliders are the truth. Each dot is one imagined experiment: pots are "
        "sown, their offspring are counted, and λ, α and b are fitted to those counts.",
        f"The total densities run from {FEWEST_SOWN} plants to the fullest pot. Each is sown with "
        "either species by itself, and in the mixtures. One plant of each also grows alone.",
        "Interference counts as found if a likelihood-ratio test gives p below 0.05. A verdict is "
        "right if it agrees with the truth on whether the pair can coexist without noise. Counts "
        "are from a median year, and survival is taken as known.",
        "Both sheets open on the page Your data, once the blank one is filled in. They hold no "
        "survival, so that page judges the pair as annuals.",
    ),
    downloads=("experiment-plan", "blank-sheet", "simulated-sheet"),
    aside=(
        button("Draw again", "reseed"),
        *(
            el(
                "a.button",
                f"{kind.title()} sheet",
                href="#",
                download=f"{kind}-sheet.csv",
                data_download=f"{kind}-sheet.csv",
            )
            for kind in ("blank", "simulated")
        ),
    ),
    sliders=[field.name for field in DESIGN if field.name != "plan_experiments"],
    options=("plan_experiments",),
    draw=lambda s, run: draw_plan(s, run(model.experiment_plan, s)),
    analyses=(model.experiment_plan,),
)
