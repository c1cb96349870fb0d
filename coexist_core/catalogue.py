"""Every model, and the way from a link to one of them."""

from urllib.parse import urlsplit

from coexist_core import community, custom, mortality, rarity_cost, self_limitation
from coexist_core.analyses.model import Model
from coexist_core.errors import unknown
from coexist_core.schema.scenario import Scenario

MODELS: dict[str, Model] = {
    each.MODEL.id: each.MODEL
    for each in (rarity_cost, self_limitation, mortality, community, custom)
}


def get_model(name: str) -> Model:
    if name not in MODELS:
        raise unknown("model", name, MODELS)
    return MODELS[name]


def locate(link: str) -> tuple[Model, str]:
    """The model and query of a page's address, an API address, or the main page's query."""
    link = link.strip().partition("#")[0]
    address, mark, query = link.partition("?")
    if not mark and "=" in address:
        address, query = "", address
    path = urlsplit(address).path if "//" in address else address
    if "/api/v1/" in path:
        return get_model(path.partition("/api/v1/")[2].partition("/")[0]), query
    last = path.rstrip("/").rpartition("/")[2]
    for model in MODELS.values():
        if last in (model.path[1:], model.id):
            return model, query
    # The main page under a host name or a URL prefix ends in a slash; a mistyped page does not.
    if path.endswith("/"):
        return rarity_cost.MODEL, query
    raise unknown("page", path, (model.path for model in MODELS.values()))


def locate_for(analysis: str, link: str) -> tuple[Model, str]:
    """As `locate`, but a bare query goes to the first model that has this analysis."""
    model, query = locate(link)
    if query == link.strip().removeprefix("?"):
        owners = (m for m in MODELS.values() if any(a.name == analysis for a in m.analyses))
        model = next(owners, model)
    return model, query


def to_link(scenario: Scenario) -> str:
    """The path and query that open a scenario, to be put after a server's address."""
    return MODELS[scenario.schema.model].link(scenario)


def from_link(link: str) -> Scenario:
    """The scenario that a link opens. Raises `InputError` for any value that cannot be used."""
    model, query = locate(link)
    return model.read(query)
