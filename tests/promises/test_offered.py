"""What a release offered keeps working. More may be added, but nothing taken away."""

import json

import pytest

from coexist_core import __version__
from coexist_core.version import is_corrected_since
from tests.promises import surface
from tests.promises.releases import RELEASES, each_in, label, recorded


@pytest.mark.parametrize(("release", "kind"), each_in("surface.json"), ids=label)
def test_nothing_has_gone(release, kind):
    then = recorded(release, "surface.json")[kind]
    assert then
    assert sorted(set(then) - set(getattr(surface, kind)())) == []


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_a_link_means_what_it_meant(release):
    for link, meant in recorded(release, "links.json").items():
        assert surface.meaning(link) == pytest.approx(json.loads(meant), abs=1e-12), link


@pytest.mark.parametrize(("release", "address"), each_in("analyses.json"), ids=label)
def test_an_analysis_has_its_keys_and_its_results_unless_they_were_corrected(release, address):
    then = recorded(release, "analyses.json")[address]
    model, name = address.split("/")
    assert set(then["keys"].split("|")) - surface.keys(model, name, then["query"]) == set()
    if then["sums"] and not is_corrected_since(release.name, model, name):
        now = surface.sums(surface.table(model, name, then["query"]))
        assert {column: now[column] for column in then["sums"]} == pytest.approx(
            then["sums"], rel=1e-3, abs=1e-6
        ), "If this is a correction, list it in coexist_core/version.py and CHANGELOG.md."


def test_the_changelog_begins_with_this_version(pytestconfig):
    text = (pytestconfig.rootpath / "CHANGELOG.md").read_text(encoding="utf-8")
    assert text.split("\n## ")[1].startswith(__version__)
