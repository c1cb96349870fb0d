"""The request that finishes a fit on /custom. assets/custom/finish.js is the other half."""

from callbacks.live import with_own_counts
from callbacks.uploads import body_of, typed
from coexist_core.custom.fitting.search import ROUNDS
from coexist_core.custom.results.by_hand import improved
from coexist_core.custom.settings import SCHEMA
from coexist_core.schema.links import read_query
from coexist_server.job import Job
from coexist_server.routing import Answer, Request, Routes, json_answer


def finish(request: Request, job: Job) -> Answer:
    body = body_of(request)
    scenario = with_own_counts(request, read_query(SCHEMA, typed(body.get("link"), str, "link"))[0])
    free = [typed(name, str, "free") for name in typed(body.get("free"), list, "free")]
    found = improved(scenario, free, typed(body.get("round", 0), int, "round") % ROUNDS)
    values = {name: f"{value:.5g}" for name, value in found.items()}
    return json_answer({"values": values, "rounds": ROUNDS})


ROUTES: Routes = {"POST /_live/custom/finish": finish}
