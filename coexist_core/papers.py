"""The three papers, with every model figure and table of each."""

from coexist_core.analyses.exhibits import Paper
from coexist_core.community.paper import AUBIER
from coexist_core.errors import unknown
from coexist_core.rarity_cost.paper import SCHREIBER
from coexist_core.self_limitation.paper import YENNI

PAPERS = {paper.id: paper for paper in (SCHREIBER, YENNI, AUBIER)}


def get_paper(name: str) -> Paper:
    if name.lower() not in PAPERS:
        raise unknown("paper", name, PAPERS)
    return PAPERS[name.lower()]
