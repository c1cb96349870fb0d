"""A page's plot as a Plotly figure, or as a file."""

from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coexist_core import MODELS, InputError, Scenario, from_link, to_link
from coexist_core.errors import unknown
from coexist_core.field_data import Fit, Pairs, SeriesFit

_IMAGES = (".png", ".svg", ".pdf")


def _drawings(
    result: Pairs | Fit | SeriesFit, species: Sequence[str] = ()
) -> Mapping[str, Callable[[], Any]]:
    from layouts.data.figures import drawings

    if isinstance(result, Pairs):
        return drawings(None, result.verdicts, species)
    return drawings(result, result.pairs.verdicts if result.pairs else None, species)


def _of_data(view: Any) -> Any:
    from plotly.graph_objects import Figure

    from layouts.standalone import standalone

    if view.figure is None:
        raise InputError(view.message)
    return Figure(standalone(view, None, "/data"), layout_template="none")


def data_figures(result: Pairs | Fit | SeriesFit, species: Sequence[str] = ()) -> dict[str, Any]:
    """Every plot that /data has for a study, as Plotly figures by name.

    `species` are those of the invasion graph and the triangles, if not all.
    """
    views = {name: draw() for name, draw in _drawings(result, species).items()}
    return {name: _of_data(view) for name, view in views.items() if view.figure}


def figure(link: str | Scenario | Pairs | Fit | SeriesFit, panel: str) -> Any:
    """One plot of the page that `link` opens, or of a study, as a `plotly.graph_objects.Figure`.

    `panel` is its name, such as "phase-plane". There is no work limit. Raises `InputError`.
    """
    # They take a second to import, which those who only want numbers are spared.
    from plotly.graph_objects import Figure

    from layouts.catalogue import PANELS
    from layouts.names import named
    from layouts.standalone import as_plotly_text, standalone

    if isinstance(link, Pairs | Fit | SeriesFit):
        found = _drawings(link)
        if panel not in found:
            raise unknown("plot", panel, found)
        return _of_data(found[panel]())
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


def _write(figures: Mapping[Path, Any], ending: str, plotly_js: bool | str) -> None:
    if ending == ".html":
        for file, drawn in figures.items():
            saving = {"format": "svg", "filename": file.stem}
            config = {
                "displaylogo": False,
                "showSendToCloud": False,
                "toImageButtonOptions": saving,
            }
            drawn.write_html(file, config=config, include_plotlyjs=plotly_js)
        return
    from plotly.io import write_images

    sizes = {side: [each.layout[side] for each in figures.values()] for side in ("width", "height")}
    try:
        write_images(
            [*figures.values()], [*figures], ending[1:], 3 if ending == ".png" else 1, **sizes
        )
    except RuntimeError as error:  # It needs a Chrome, and says how to get one.
        raise InputError(" ".join(str(error).split())) from None


def _check_exporter(ending: str) -> None:
    if ending in _IMAGES and not find_spec("kaleido"):
        raise InputError(
            f"A {ending} file needs Plotly's exporter. In the checkout, run: pip install "
            "'.[images]'. An .html file needs nothing more."
        )


def save_figure(link: str, panel: str, file: Path) -> None:
    """An HTML file holds Plotly itself, and so needs no network."""
    ending = file.suffix.lower()
    if ending not in (".html", *_IMAGES):
        raise InputError(f"--out must end in .html, {', '.join(_IMAGES)}, not {file.name}.")
    _check_exporter(ending)
    _write({file: figure(link, panel)}, ending, plotly_js=True)


def save_figures(figures: Mapping[str, Any], folder: Path, ending: str) -> None:
    """HTML files share one copy of Plotly, in their folder."""
    _check_exporter(ending)
    folder.mkdir(exist_ok=True)
    _write(
        {folder / f"{name}{ending}": each for name, each in figures.items()}, ending, "directory"
    )
