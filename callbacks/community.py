"""The community page's panels."""

from callbacks.panel import Page, Panel, pinned
from coexist_core import community as model
from coexist_core.display import zoom_names
from layouts.community import figures, page

PANELS = (
    Panel(
        id="verdict",
        draw=lambda s, run: figures.draw_verdict(s, run(model.richness, s)),
        analyses=(model.richness,),
        quick=True,
    ),
    Panel(
        id="trajectories",
        draw=lambda s, run: figures.draw_pool(s, run(model.pool_run, s)),
        analyses=(model.pool_run,),
        reads=zoom_names("trajectories"),
        quick=True,
    ),
    Panel(
        id="richness",
        draw=lambda s, run: figures.draw_richness(
            s, run(model.richness_curve, s), pinned(model.richness_curve, s, run)
        ),
        analyses=(model.richness_curve,),
        overlays={"pools": ()},
        reads=("pin",),
        marker=figures.richness_marker,
    ),
    Panel(
        id="rank-abundance",
        draw=lambda s, run: figures.draw_ranks(
            s, run(model.rank_abundance, s), pinned(model.rank_abundance, s, run)
        ),
        analyses=(model.rank_abundance,),
        reads=("pin",),
    ),
    Panel(
        id="equations",
        draw=lambda s, _: figures.draw_equations(s),
        reads=model.richness.reads,
        quick=True,
    ),
)

PAGE = Page(model.MODEL, page.layout, page.cards, PANELS)
