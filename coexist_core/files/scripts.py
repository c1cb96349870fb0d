"""Short programs that get an analysis's numbers again, outside the dashboard."""

import json

from coexist_core.analyses.model import Model
from coexist_core.schema.scenario import Scenario
from coexist_core.version import __version__


def _heading(model: Model, analysis: str, scenario: Scenario) -> str:
    return "".join(
        f"# {line}\n"
        for line in (f"{analysis}, from Coexist {__version__}.", *map(str, model.sources(scenario)))
    )


def python_script(model: Model, analysis: str, scenario: Scenario) -> str:
    return (
        f"{_heading(model, analysis, scenario)}"
        "from coexist_core import MODELS, from_link, with_names, write_csv\n\n"
        f"scenario = from_link({json.dumps(model.link(scenario))})\n"
        f'result = MODELS["{model.id}"].analysis("{analysis}")(scenario)\n'
        "table = with_names(result.table(), scenario)  # pandas.DataFrame(table) takes it\n"
        f'write_csv(table, "{model.id}-{analysis}.csv")\n'
    )


def r_snippet(model: Model, analysis: str, scenario: Scenario, api: str | None) -> str:
    """`api` is the server's address up to /api/v1, if R can reach it. R reads JSON's escapes."""
    link, heading = model.link(scenario), _heading(model, analysis, scenario)
    command = f'paste("coexist run {analysis} --csv", shQuote({json.dumps(link)}))'
    if api is None:
        return f"{heading}result <- read.csv(pipe({command}))\nhead(result)\n"
    address = f"{api}/{model.id}/{analysis}.csv{link.removeprefix(model.path)}"
    return (
        f"{heading}"
        f"result <- read.csv({json.dumps(address)})\n"
        'if (grepl("DOCTYPE|html", names(result)[1])) stop("The server wants a login.")\n'
        "# With no server, and no limit on the work:\n"
        f"# result <- read.csv(pipe({command}))\n"
        "head(result)\n"
    )
