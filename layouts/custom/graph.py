"""A typed model's invasion graph, with what it shows."""

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.analyses.mechanisms import is_too_close
from coexist_core.custom.results.invasion import Invasion
from coexist_core.custom.settings import STARTS
from layouts.custom.words import by_spelling, listed
from layouts.plots.graph import END, INVADABLE, UNSTABLE, graph_figure, places_of
from layouts.plots.legend import legend
from layouts.view import View

_PERMANENCE = {
    True: "All the species persist.",
    False: "Not all are sure to persist.",
    None: "The graph does not settle whether all persist.",
}


def _summary(result: Invasion, labels: list[str]) -> str:
    ends = list(dict.fromkeys(labels[i] for i in result.ends))
    shown = [*ends[:3], *([f"{len(ends) - 3} more"] if len(ends) > 3 else [])]
    words = [f"Assembly ends at {listed(shown, 'or')}." if ends else "Assembly has no end."]
    if not result.acyclic:
        words.append("The graph has a cycle, so see the verdict for whether all persist.")
    else:
        words.append(_PERMANENCE[result.permanent])
    rates = ((r, c.errors[name]) for c in result.communities for name, r in c.rates.items())
    if any(is_too_close(*each) for each in rates):
        words.append("A rate is too close to call, so it has no arrow.")
    return " ".join(words)


def draw_graph(scenario: Scenario, result: Invasion) -> View:
    if len(result.species) < 2 or not result.communities:
        return View(message=result.doubt or "This needs two species or more.")
    called, communities = by_spelling(scenario, result.species), result.communities
    labels = [" + ".join(called[name][0] for name in c.present) or "none" for c in communities]
    present = as_bits(
        np.array([[name in c.present for name in result.species] for c in communities])
    )
    kinds = [
        END if i in result.ends else UNSTABLE if each.state == "unstable" else INVADABLE
        for i, each in enumerate(communities)
    ]
    figure = graph_figure(present, np.array(result.edges, int).reshape(-1, 2), labels, kinds)
    places = places_of([len(each.present) for each in communities])
    return View(
        figure,
        legend=legend(figure),
        note=_summary(result, labels),
        hint="Click a community to start the trajectories there.",
        description=f"The invasion graph of {len(labels)} communities. {_summary(result, labels)}",
        targets=[
            {"place": place, "values": dict(zip(STARTS, each.start, strict=False))}
            for place, each in zip(places.tolist(), communities, strict=True)
        ],
    )
