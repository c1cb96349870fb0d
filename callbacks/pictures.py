"""What a plot needs besides its own traces to be saved from a page."""

import json

from coexist_core import InputError
from coexist_server.job import Job
from coexist_server.routing import Answer, Request, Routes, json_answer
from layouts.standalone import standalone
from layouts.view import Marker, View

_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def picture(request: Request, _: Job) -> Answer:
    """The traces stay in the browser, which puts them before those of the answer."""
    try:
        sent = json.loads(request.body)
        figure = {"data": [], "layout": sent["layout"]}
        view = View(figure, legend=sent["legend"], note=sent["note"])
        marker = Marker(**sent["marker"]) if sent["marker"] else None
        return json_answer(standalone(view, marker, sent["link"]))
    except _MALFORMED:
        raise InputError("The body does not describe a plot.") from None


ROUTES: Routes = {"POST /_live/picture": picture}
