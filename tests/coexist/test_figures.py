import json

import numpy as np
import pytest

import coexist
import coexist_core
from benchmarks.harness import ROOT, chromium_path
from coexist_cli.main import main
from layouts.catalogue import PAGES
from tests.callbacks.test_live import SMALL_BY_MODEL


def test_it_offers_every_public_name_of_the_core():
    assert set(coexist.__all__) == {"figure", "data_figures", *coexist_core.__all__}
    assert all(
        getattr(coexist, name) is getattr(coexist_core, name) for name in coexist_core.__all__
    )


@pytest.mark.parametrize("page", PAGES[:4], ids=lambda page: page.model.id)
def test_every_plot_is_a_figure_that_plotly_accepts(page):
    link = f"{page.model.path}?{SMALL_BY_MODEL[page.model.id]}" + "&plan_experiments=10" * (
        page is PAGES[0]
    )
    for panel in (panel for panel in page.panels if panel.plot):
        drawn = coexist.figure(link, panel.id)
        assert drawn.data
        assert f"Coexist: {page.model.path}?" in drawn.layout.annotations[-1].text


def test_a_figure_has_the_results_its_keys_its_marker_and_names_as_text():
    link = "/?map_size=5&name1=<b>Oak&map_species=1"
    drawn = coexist.figure(link, "extinction-map")
    theirs = coexist.rarity_cost.extinction_map(coexist.from_link(link)).p_loss1
    np.testing.assert_allclose(drawn.data[0].z, theirs, atol=1e-5)
    assert drawn.data[0].hovertemplate.count("&#60;b&#62;Oak lost") == 1
    assert drawn.data[-2].marker.colorbar.title.text == "A loss of &#60;b&#62;Oak within 50 years"
    assert (drawn.data[-1].x, drawn.data[-1].y) == ((0.3,), (0,))
    assert "1,000 runs a square" in drawn.layout.annotations[-1].text


def test_the_command(tmp_path, capsys, monkeypatch):
    def run(panel, name, link="/custom?regions_size=5"):
        return main(["figure", panel, link, "--out", str(tmp_path / name)])

    assert run("regions", "a.html") == 0
    assert "Plotly.newPlot" in (tmp_path / "a.html").read_text(encoding="utf-8")
    monkeypatch.setattr("coexist.figures.find_spec", lambda _: None)
    for panel, name, why in (
        ("region", "a.html", "Did you mean regions?"),
        ("extinction-map", "a.html", "no noise"),
        ("regions", "a.jpg", "must end in .html"),
        ("regions", "a.pdf", "pip install '.[images]'"),
    ):
        assert run(panel, name) == 2
        assert why in capsys.readouterr().err


def test_a_picture_through_plotlys_exporter(tmp_path, monkeypatch):
    if not chromium_path():
        pytest.skip("there is no Chromium on the PATH")
    monkeypatch.setenv("BROWSER_PATH", chromium_path())
    assert main(["figure", "phase-plane", "/?name1=Oak", "--out", str(tmp_path / "a.svg")]) == 0
    assert "Oak nullcline" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")
def test_the_example_notebook_runs():
    names = {}
    for cell in json.loads((ROOT / "docs/example.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["portrait"].layout.title.text == "Clover and vetch"
    assert names["risks"].loc[0.1, 0.2] < names["risks"].loc[0.3, 0.6]
    low, high = names["fit"].estimates[0]["b_interval"]["Vetch"]
    assert low < 0.2 < high
