"""Sentences that are easy to get wrong: what each says, and that simulation bears it out."""

import numpy as np
import pytest

from benchmarks.audit.report import Report, audit
from coexist_core import MODELS, from_link
from tests.words import verdict_of, view_of

KINK = "/mortality?shape=linear&alpha=0.9&delta=0.5&s=1.92"
FLOOR = "/mortality?d=0.81&s=0.397&alpha12=1.01&alpha21=0.2&delta=0.66&b1=0.185&b2=0.358"
WINDOW = (
    "/?lambda1=28.6&lambda2=33.3&b1=0.672&b2=0.902&alpha11=1.61&alpha22=1.74&alpha12=0.608"
    "&alpha21=0.003"
)
STORAGE = "/?rho=1&b=0&survival=0.5&sigma=1.2&r=-0.9&tau=0.9&lambda1=120&overlays=invasibility"
SAYS = {
    KINK: ("Local coexistence", "0.526 and 0.526", "needs s above 1.9 "),
    FLOOR: ("Only one species persists",),
    WINDOW: ("needs b₁ between 0.30223 and 0.30336",),
    "/?lambda1=0.20655436&survival1=0.79347195&b1=0&b2=0.46&alpha12=0&sigma=0": ("needs b₁ below",),
    "/mortality?d=0.5935&s=0.39&alpha12=0.555&alpha21=1.11&delta=1&b1=0.024&gamma=0.9959": (
        "Species 2 cannot persist even alone",
        "No stable coexistence was found",
    ),
    "/?lambda1=97.465321&lambda2=94.552598&b1=0.1752402&b2=0.6997729&alpha11=1.2263599"
    "&alpha22=0.6915931&alpha12=0.25807827&alpha21=0.30700236": ("needs b₁ between 0.17518",),
    "/mortality?d=1&s=1.6525&alpha12=1.11324&alpha21=0.86795&gamma=0.98244": ("Only one species",),
    "/mortality?d=0.950672&s=3.03&alpha21=0.578009&delta=1&b1=0.183011&shape=linear": (
        "0.914 and 0.472",
        "needs s above 2.12 ",
    ),
    "/mortality?d=0.3972300605299054&s=100&alpha12=0.08158748049916698&alpha21=0"
    "&delta=0.567859129014005&b1=0.28943373226824765&gamma=3.552425855096157": (
        "needs s below 6.03 or above 66.8",
    ),
    "/mortality?d=0.990551214562843&s=1.1458999808922996&alpha=0.145912359090994"
    "&delta=0.5589165004577724&shape=linear": ("at 17, above 49%",),
    "/mortality?s=3": ("needs s below 0.625 or above 7.52",),
    "/self-limitation": ("needs α₁₂ below 1.056",),
    "/?lambda1=10&survival1=0.9&sigma=0&n1=150&n2=50": (
        "between 5.4% and 70% of a total density of 200",
        "depends on the total: at 20, between 32% and 97.6%",
    ),
    "/?survival=0.8&sigma=1&r=-1&tau=0.5": (
        "in 0% of runs, and sooner or later in 68% if the noise then stops",
        "Survivors alone keep both above the threshold",
    ),
    "/?survival=0.9&sigma=0&n1=5&n2=900": ("still has both after 50 years, but goes on to lose",),
    STORAGE: (
        "Without noise, species 1 drives out",
        "It is right without noise",
        "+0.47 and +0.30: both above 0, so each can invade (the storage effect)",
    ),
    "/self-limitation?lambda=20&alpha11=1&alpha12=1.5&alpha21=1.05&n1=30&n2=10": (
        "species 1 if it starts above 90.9% of a total density of 40",
        "From this start, species 2 wins.",
    ),
    "/self-limitation?lambda2=0.5": ("species 2 cannot persist even alone",),
    "/mortality?delta=1&s=0.5&alpha21=0": ("Species 2 cannot persist even alone",),
    "/mortality?delta=1&s=0.5&alpha21=0&b1=0.5": ("and only if it starts above 91.6%",),
    "/mortality?d=0.99&s=11&alpha=0.33&delta=0.25&gamma=2.69": (
        "species 1 must start between 0.8",
        "(any more replaces the other)",
    ),
}


def verdict(link):
    scenario = from_link(link)
    return MODELS[scenario.schema.model].analysis("verdict")(scenario)


@pytest.mark.parametrize("link", SAYS)
def test_what_it_says(link):
    text = verdict_of(link)
    assert [words for words in SAYS[link] if words not in text] == [], text


def test_simulation_bears_those_out():
    report = Report()
    for link in SAYS:
        report.check(from_link(link), verdict(link), np.random.default_rng(1))
    assert report.disagreements == []


def test_simulation_bears_out_a_sample_of_the_audit():
    report = audit(2, range(360))
    assert report.disagreements == []
    decided = sum(count for (_, holds), count in report.counts.items() if holds)
    assert decided > 0.9 * report.counts.total()


def test_simulation_catches_a_verdict_for_other_values():
    for link, other in (("/", "/?b=0.22"), ("/mortality", "/mortality?alpha21=0.45")):
        report = Report()
        report.check(from_link(link), verdict(other), np.random.default_rng(1))
        kinds = " ".join(report.faults)
        assert "fate from" in kinds
        assert "range" in kinds


def test_both_die_from_a_level_start():
    link = "/mortality?delta=1&s=0.5&alpha21=0&b1=0.5&n1=0.3&n2=0.3"
    assert verdict(link).fate_from(0.3, 0.3) == "neither"


def test_no_equilibrium_lies_on_the_solvers_floor():
    states = MODELS["mortality"].analysis("equilibria")(from_link(FLOOR))
    assert all(min(e.n1, e.n2) > 1e-3 for e in states.equilibria if e.present == "both")


@pytest.mark.parametrize("panel", ["phase-plane", "equilibria", "bifurcation", "regions"])
def test_what_is_found_by_a_search_is_not_called_exact(panel):
    assert "xact" not in view_of(f"{KINK}&regions_size=5", panel).note


def test_rounding_among_identical_species_is_owned_up_to():
    link = "/community?alpha_min=0.5&alpha_max=0.5&b_max=0&delta_max=0&pools=2"
    assert "Rounding error alone decides" in verdict_of(link)
    assert "rounding decides" in view_of(link, "trajectories").note
    assert "a median of 100 are left" in verdict_of(f"{link}&s=0")
    assert "ounding" not in verdict_of(link.replace("delta_max=0", "delta_max=0.1"))


def test_the_api_gives_the_claims(client):
    answer = client.get("/api/v1/mortality/verdict?s=3").json
    assert [(f["who"], f["starts"]) for f in answer["fates"]] == [("species1", "any")]
    ends = [end for each in answer["tipping"]["ranges"] for end in each.values()]
    assert ends == pytest.approx([0.01, 0.625, 7.51845, 10_000], rel=1e-5)
    assert "can coexist,FALSE,s" in client.get("/api/v1/mortality/verdict.csv?s=3").text


def test_the_claims_come_back_whole_from_the_cache():
    from coexist_core.files.export import dumps
    from coexist_server.codec import decode, encode

    for link in (STORAGE, "/self-limitation", "/mortality?sigma=0.2"):
        claims = verdict(link)
        again = decode(type(claims), encode(claims))
        assert (dumps(again), type(again.fates[0])) == (dumps(claims), type(claims.fates[0]))
