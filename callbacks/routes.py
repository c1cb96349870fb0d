"""All that a page or a script can ask for. `coexist_server.routing.respond` answers from this."""

from callbacks import data, finishing, live, pictures, teaching
from coexist_server import api
from coexist_server.routing import Routes
from layouts.catalogue import PAGES

ROUTES: Routes = {
    **data.ROUTES,
    **finishing.ROUTES,
    **pictures.ROUTES,
    **teaching.ROUTES,
    **live.routes(PAGES),
    **api.ROUTES,
}
