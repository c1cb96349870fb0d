"""A page's plot as a Plotly figure, or as a file."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coexist_core import MODELS, InputError, Scenario, from_link, to_link
from coexist_core.errors import unknown

_IMAGES = (".png", ".svg", ".pdf")


def figure(link: str | Scenario, panel: str) -> Any:
    """One plot of the page that `link` opens, as a `plotly.graph_objects.Figure`.

    `panel` is its name, such as "phase-plane". There is no work limit. Raises `InputError`.
    """
    # They take a second to import, which those who only want numbers are spared.
    from plotly.graph_objects import Figure

    from layouts.catalogue import PANELS
    from layouts.names import named
    from layouts.standalone import as_plotly_text, standalone

    scenario = from_link(link) if isinstance(link, str) else link
    model = MODELS[scenario.schema.model]
    plots = {
        name: each for (owner, name), each in PANELS.items() if owner == model.id and each.plot
    }
    if panel not in plots:
        raise unknown("plot", panel, plots)
    chosen = plots[panel]
    view = chosen.draw(scenario, lambda analysis, inputs: analysis(inputs))
    if view.figure is None:
        raise InputError(view.message)
    view.figure = named(view.figure, scenario, as_plotly_text)
    view.legend, view.note = named([view.legend, view.note], scenario)
    drawn = standalone(view, chosen.marker(scenario) if chosen.marker else None, to_link(scenario))
    return Figure(drawn, layout_template="none")


def save_figure(link: str, panel: str, file: Path) -> None:
    """An HTML file holds Plotly itself, and so needs no network."""
    ending = file.suffix.lower()
    if ending not in (".html", *_IMAGES):
        raise InputError(f"--out must end in .html, {', '.join(_IMAGES)}, not {file.name}.")
    if ending in _IMAGES and not find_spec("kaleido"):
        raise InputError(
            f"A {ending} file needs Plotly's exporter. In the checkout, run: pip install "
            "'.[images]'. "
            "An .html file needs nothing more."
        )
    drawn = figure(link, panel)
    if ending == ".html":
        drawn.write_html(file, config={"displaylogo": False, "showSendToCloud": False})
        return
    try:
        drawn.write_image(file, ending[1:], scale=3 if ending == ".png" else 1)
    except RuntimeError as error:  # It needs a Chrome, and says how to get one.
        raise InputError(" ".join(str(error).split())) from None
