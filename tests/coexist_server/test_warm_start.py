import os
import subprocess
import sys

from benchmarks.harness import ROOT

SCRIPT = """
from coexist_server.collector import collect_rarely
collect_rarely()

from numba.core.dispatcher import Dispatcher
from app import server
from layouts.catalogue import PAGES
from coexist_core.schema.links import write_query

def refuse(self, *arguments, **named):
    raise SystemExit(f"{self} needed a new signature during a request")

Dispatcher._compile_for_args = Dispatcher.compile = refuse
client, count = server.test_client(), 0
for page in PAGES:
    model = page.model
    links = [write_query(model.preset(preset.id)) for preset in model.presets]
    numbers = [p for p in model.schema.parameters if not getattr(p, "whole", True)]
    links += [f"{p.name}={p.low}" for p in numbers]
    for link in links:
        for panel in page.panels:
            path = f"/_live/{model.id}/panels/{panel.id}"
            answer = client.get(path, query_string={"link": link, "step": 0})
            count += answer.status_code == 200
print(count)
"""


def test_no_request_compiles_anything():
    quiet = os.environ | {"COEXIST_LOG_REQUESTS": "0"}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=ROOT, env=quiet, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert int(done.stdout) > 400
