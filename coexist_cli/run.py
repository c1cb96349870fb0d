"""`coexist run`"""

from coexist_core.catalogue import locate_for
from coexist_core.files.export import to_csv, to_json


def run(name: str, link: str, *, csv: bool) -> bytes:
    model, query = locate_for(name, link)
    analysis = model.analysis(name)
    scenario = model.read(query, analysis)
    result = analysis(scenario)
    return to_csv(result, scenario) if csv else to_json(analysis.name, scenario, result) + b"\n"
