"""What a release's user docs showed keeps working, unless it is listed in breaks.py."""

from urllib.parse import parse_qsl, urlencode

import pytest

from coexist_core import MODELS, __version__, to_link
from coexist_core.version import is_corrected_since
from tests.promises import surface
from tests.promises.breaks import BREAKS, moved_defaults
from tests.promises.releases import RELEASES, each_in, label, recorded

CHANGELOG = (surface.ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def keys_of(release, address):
    """Each key or column by its fact."""
    keys = recorded(release, "analyses.json")[address]["keys"].split("|")
    return {f"{address} {key.strip()}": key for key in keys}


def all_facts(release):
    yield from recorded(release, "examples.json")
    for facts in recorded(release, "surface.json").values():
        yield from surface.one_by_one(facts)
    for address in recorded(release, "analyses.json"):
        yield from keys_of(release, address)


def assert_kept(facts, holds):
    wrong = [
        f"{'Listed in breaks.py, but not broken' if fact in BREAKS else 'Broken'}: {fact}"
        for fact in facts
        if holds(fact) == (fact in BREAKS)
    ]
    assert not wrong, "\n".join(wrong)


def query_of(release, address):
    """With the release's own value for any default that has moved since."""
    page = to_link(MODELS[address.split("/")[0]].scenario()).partition("?")[0]
    former = {n: v for n, v in moved_defaults(page).items() if type(v) in (int, float, str)}
    return former | dict(parse_qsl(recorded(release, "analyses.json")[address]["query"]))


@pytest.mark.parametrize(("release", "kind"), each_in("surface.json"), ids=label)
def test_nothing_has_gone(release, kind):
    facts = list(surface.one_by_one(recorded(release, "surface.json")[kind]))
    assert facts
    assert_kept(facts, lambda fact: surface.holds(surface.KINDS[kind], fact))


@pytest.mark.parametrize(("release", "name"), each_in("examples.json"), ids=label)
def test_an_example_prints_what_it_says(release, name):
    code = recorded(release, "examples.json")[name]
    if name in BREAKS:
        assert not surface.holds(surface.example_works, code)
    else:
        assert surface.example_works(code), f"Broken: {name}"


@pytest.mark.parametrize(("release", "address"), each_in("analyses.json"), ids=label)
def test_an_analysis_has_its_keys_and_its_results_unless_they_were_corrected(release, address):
    query, keys = urlencode(query_of(release, address)), keys_of(release, address)
    found = surface.keys(address, query)
    assert_kept(keys, lambda fact: keys[fact] in found)
    if not is_corrected_since(release.name, *address.split("/")):
        then = recorded(release, "analyses.json")[address]["sums"]
        then = {column: value for column, value in then.items() if column in found}
        now = surface.sums(surface.table(address, query))
        assert {column: now[column] for column in then} == pytest.approx(
            then, rel=1e-3, abs=1e-6
        ), "If this is a correction, list it in coexist_core/version.py and CHANGELOG.md."


@pytest.mark.parametrize("address", recorded(RELEASES[-1], "analyses.json"))
def test_python_has_the_same_keys_and_columns(address):
    model, name = address.split("/")
    scenario = MODELS[model].scenario(**query_of(RELEASES[-1], address))
    result = MODELS[model].analysis(name)(scenario)
    found = {*result.table(), *(f" .{key}" for key in result.as_dict())}
    found |= {" .model", " .analysis", " .version", " .parameters"}  # The API adds these.
    keys = {f: key for f, key in keys_of(RELEASES[-1], address).items() if key.count(".") < 2}
    assert_kept(keys, lambda fact: keys[fact] in found)


def untold(breaks, changelog):
    """Those that no release recorded, or whose words are not under a release after those."""
    facts = {release.name: set(all_facts(release)) for release in RELEASES}
    for fact, words in breaks.items():
        holders = [name for name in facts if fact in facts[name]]
        since = changelog.partition(f"\n## {holders[-1]}\n")[0] if holders else ""
        if not words.strip() or " ".join(words.split()) not in " ".join(since.split()):
            yield fact


def test_the_changelog_tells_of_each_break():
    assert list(untold(BREAKS, CHANGELOG)) == []


@pytest.mark.parametrize(
    ("fact", "words", "is_told"),
    [
        ("/?b1, by default 0.25", "b1 is now 1", True),
        ("/?b1, by default 0.25", "b2 is now 1", False),
        ("/?b1, by default 0.25", "Old news", False),
        ("/?b1, by default 0.25", "", False),
        ("/?b1, by default 7", "b1 is now 1", False),
    ],
)
def test_a_break_needs_a_recorded_fact_and_words_under_a_later_release(fact, words, is_told):
    changelog = (
        f"# Changelog\n\n## 99.0.0\n\nb1 is\n  now 1\n\n## {RELEASES[-1].name}\n\nOld news\n"
    )
    assert list(untold({fact: words}, changelog)) == ([] if is_told else [fact])


@pytest.mark.parametrize(
    ("kind", "fact"),
    [
        ("names", "coexist_core.nothing"),
        ("names", "coexist_core.rarity_cost.equilibria().nothing"),
        ("names", "coexist_core.rarity_cost.equilibria is the analysis regions"),
        ("names", "coexist_core.sweep(scenario) at 0"),
        ("names", "coexist_core.field_data.pairs(nothing=)"),
        ("commands", "$ coexist run"),
        ("commands", "coexist run --nothing"),
        ("commands", "coexist pairs --decimal nothing"),
        ("commands", "coexist pairs --b, by default 7"),
        ("settings", "COEXIST_NOTHING"),
        ("settings", "COEXIST_CACHE_MB=7"),
        ("links", "/?b1, by default 7"),
        ("links", "/?b1, by default None"),
        ("links", "/?overlays, by default ('simplex',)"),
        ("links", "/?panels=nothing"),
        ("links", "/ has the preset nothing"),
        ("links", "/ is mortality"),
        ("links", "rarity-cost/equilibria?xmin"),
        ("routes", "/nowhere gives 200 text/html"),
        ("pairs", "pairs --csv nothing"),
        ("lesson_steps", "noise: nothing: Nothing"),
    ],
)
def test_a_false_fact_does_not_hold(kind, fact):
    assert not surface.holds(surface.KINDS[kind], fact)


def test_the_changelog_begins_with_this_version():
    assert CHANGELOG.split("\n## ")[1].startswith(__version__)
