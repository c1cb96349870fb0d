"""The panels that say why the species of a typed model can live together, or cannot."""

from coexist_core import custom as model
from coexist_core.custom.results.niche import niche_from
from coexist_core.custom.settings import (
    INVASION_AXIS,
    INVASION_HEIGHT,
    PAIR,
    RESOURCE_SPANS,
    SCHEMA,
)
from layouts.custom import invasion
from layouts.custom.graph import draw_graph
from layouts.custom.resources import draw_resources, supply_marker
from layouts.frame.cards import ZOOMING
from layouts.frame.controls import control
from layouts.panel import Panel
from layouts.plots import maps, mechanisms

PANELS = (
    Panel(
        id="invasion",
        help=(
            "Each line is how fast one species grows when it is very rare, and the others have "
            "settled without it. Above 0 it can recover; below 0 it cannot.",
            "With noise the rates are simulated, and one whose band reaches 0 is too close to "
            "call. If the others can settle in several ways, the line is the lowest rate. Three "
            "species may each have a rate above 0 and still not coexist: see the verdict.",
            f"The vertical line marks your slider; click to move it. {ZOOMING}",
        ),
        downloads=("invasion-curve", "invasion"),
        sweeps=(INVASION_AXIS,),
        zoom=(INVASION_AXIS.span, INVASION_HEIGHT),
        draw=lambda s, run: invasion.draw_rates(
            s, run(model.invasion, s), run(model.invasion_curve, s)
        ),
        analyses=(model.invasion, model.invasion_curve),
        reads=INVASION_HEIGHT.names,
        marker=lambda s: maps.marker(s, INVASION_AXIS),
    ),
    Panel(
        id="niche",
        help=(
            "Each species loses some share of its growth when rare to the other. The niche "
            "overlap, ρ, is the geometric mean of the two shares. The fitness ratio is the square "
            "root of their ratio, and favours the species that loses less.",
            "Each can invade the other if the fitness ratio lies between ρ and 1/ρ. So the more "
            "their niches differ, the more unequal they may be.",
            "This is the method of Carroll, Cardinale and Nisbet (2011). Other methods give other "
            "numbers. With three species or more, choose the two under Options.",
        ),
        downloads=("niche",),
        aside=tuple(control(SCHEMA.field(name)) for name in PAIR),
        draw=lambda s, run: invasion.draw_niche(s, niche_from(s, run(model.invasion, s))),
        analyses=(model.niche,),
    ),
    Panel(
        id="mechanisms",
        help=(
            *mechanisms.HELP,
            "The parts depend on what counts as the environment and the competition. To choose, "
            "add lines such as “environment: B1, B2” and “competition: C” to the equations. "
            "Otherwise the environment is E1, E2 and t, and the competition is the variables.",
        ),
        downloads=("mechanisms",),
        draw=lambda s, run: invasion.draw_mechanisms(s, run(model.mechanisms, s)),
        analyses=(model.mechanisms,),
    ),
    Panel(
        id="invasion-graph",
        help=(
            "Each dot is a set of species that can live on its own. An arrow leads to a community "
            "that can follow it: the newcomers can invade, and those that it drops cannot return.",
            "Assembly ends where no missing species can invade. If no path runs in a circle, and "
            "the only end has every species, then all persist (Hofbauer and Schreiber 2022).",
            "A click starts the trajectories at a community, with a few of each missing species. "
            "Arrows for several invaders at once are left out of a large graph.",
        ),
        downloads=("invasion",),
        draw=lambda s, run: draw_graph(s, run(model.invasion, s)),
        analyses=(model.invasion,),
    ),
    Panel(
        id="resources",
        help=(
            "With one resource, each curve is a consumer's growth. Its R* is the least on which it "
            "can live. If the resource settles, the consumer with the lowest R* wins.",
            "With two, each consumer grows beyond its own line. The arrows show what each takes "
            "where the lines cross. Both can live there only if the supply lies between the "
            "dotted lines that continue those arrows.",
            "The ring is the supply point, where the resources would rest with no consumers. The "
            f"shading gives the outcome at every supply point, without noise. {ZOOMING}",
        ),
        downloads=("resources",),
        zoom=RESOURCE_SPANS,
        draw=draw_resources,
        analyses=(model.resources,),
        marker=supply_marker,
    ),
)
