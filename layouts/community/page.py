"""Which controls and panels the community page has, and how to read each panel."""

from dash import html

from coexist_core.community import MODEL
from coexist_core.community.parameters import SCHEMA
from coexist_core.display import zoom
from layouts.cards import ZOOMING, Card
from layouts.controls import button, control, switches
from layouts.page import Groups, model_page

MAIN: Groups = {
    "Mortality": ("s", "d", "delta_max"),
    "Between species": ("alpha_min", "alpha_max", "b_max"),
    "The pools": ("species", "pools"),
}
MORE: Groups = {
    "The paper's supplements": ("fraction", "arrival", "shape", "gamma"),
    "Chance": ("seed",),
}


def cards() -> list[Card]:
    return [
        Card(
            id="trajectories",
            help=(
                "A pool is a set of species with randomly drawn traits. Each line is one of them. "
                "All start equally common, and a species is lost once it falls below 0.001.",
                "The run goes on until nothing changes any more. Both axes are logarithmic. If "
                "species arrive one by one, the plot shows the equilibrium after each arrival.",
                ZOOMING,
            ),
            downloads=("trajectories",),
            zoom=zoom("trajectories"),
            aside=(control(SCHEMA.field("pool")), button("Draw again", "reseed")),
        ),
        Card(
            id="richness",
            help=(
                "Richness is the number of species left at equilibrium. The same pools are run at "
                "each s. A box holds the middle half of the pools, its bar is their median, and "
                "its whiskers reach the poorest and the richest.",
                "Beyond the dotted line at s = 100, mortality is nearly gone at all densities.",
                "The vertical line marks your s; click to move it. The paper used 500 pools: raise "
                "Pools, and press Stop whenever you have enough.",
            ),
            downloads=("richness-curve", "richness"),
            aside=(switches(SCHEMA.field("overlays")),),
        ),
        Card(
            id="rank-abundance",
            help=(
                "On the left, the survivors of the pool shown, from the densest to the rarest.",
                "On the right, every species of that pool by two of the traits in which they "
                "differ. At small s survivors have low mortality; at large s, what matters is "
                "how much they suffer from the others.",
            ),
            downloads=("rank-abundance",),
        ),
        Card(
            id="equations",
            help=(
                "This is the two-species model of the Safety in numbers page, with sums over all "
                "species.",
                "The ranges from which traits are drawn are ours, chosen to give the shapes of the "
                "paper's Fig. 7. We could not obtain the supplement that has its own.",
            ),
            downloads=("parameters",),
            plot=False,
        ),
    ]


def layout() -> html.Div:
    return model_page(MODEL, MAIN, MORE, cards(), ("richness",))
