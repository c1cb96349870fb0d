import io
import shutil
import subprocess

import pandas as pd
import pytest

from benchmarks.harness import fetch, running
from coexist_core.rarity_cost import MODEL
from layouts.catalogue import PAGES

QUERIES = {
    "rarity-cost": "b1=0.3&runs=130&map_size=4&regions_size=5&orbits=5:9&pin=b1%3D1",
    "self-limitation": "self_limitation=2&map_size=3&regions_size=5&every=400",
    "mortality": "sigma=0.3&time=20&runs=130&map_size=3&regions_size=5&overlays=log",
    "community": "species=15&pools=3&pool=2",
    "custom": "eq=N(t%2B1)%3DN*exp(r-N%2Bs*E1)%0A%23%22&p_r=2.2&runs=130&map_size=3&regions_size=5",
}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model.id)
def test_every_panels_python_script_gives_the_numbers_of_its_csv(
    client, page, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    model = page.model.id
    for card in page.panels:
        assert card.downloads, card.id
        for name in card.downloads:
            query = QUERIES[model]
            if model == "custom" and name in ("niche", "mechanisms", "resources"):
                query = page.model.link(page.model.preset("two-resources")).partition("?")[2]
            script, table = (
                client.get(f"/api/v1/{model}/{name}.{kind}?{query}") for kind in ("py", "csv")
            )
            names = {}
            exec(script.text, names)
            assert (tmp_path / f"{model}-{name}.csv").read_bytes() == table.data
            assert pd.DataFrame(names["table"]).shape == pd.read_csv(io.BytesIO(table.data)).shape


def test_a_script_keeps_options_given_without_their_prefix(client):
    assert "map_x=tau" in client.get("/api/v1/rarity-cost/extinction-map.py?x=tau").text


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_r_snippet_reads_the_same_numbers(tmp_path):
    with running() as address:
        start = f"{address}/api/v1/rarity-cost/regions"
        snippet, table = (
            fetch(f"{start}.{kind}?{QUERIES['rarity-cost']}")[0] for kind in ("R", "csv")
        )
        (tmp_path / "a.R").write_bytes(snippet + b"write.csv(result, 'a.csv', row.names = FALSE)\n")
        subprocess.run(["Rscript", "a.R"], cwd=tmp_path, check=True, capture_output=True)
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "a.csv"), pd.read_csv(io.BytesIO(table)), check_dtype=False
    )


def test_bibtex():
    entry = MODEL.citations[0].bibtex
    assert entry.startswith(
        "@article{schreiber2019,\n  author = "
        "{Schreiber, S. J. and Yamamichi, M. and Strauss, S. Y.},"
    )
    assert "journal = {Ecology},\n  volume = {100},\n  pages = {e02664}," in entry
