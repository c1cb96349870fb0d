"""Sets of three species or more, against the authors' results, plain runs and typed models."""

import csv
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from coexist_core import InputError, custom, field_data, from_link
from coexist_core.field_data import Source
from coexist_core.field_data.communities import structure
from coexist_core.field_data.communities.sets import sets_of
from coexist_core.files.export import csv_rows
from layouts.data.sets import sentences
from layouts.data.triangle import draw_triangle
from layouts.view import words_of

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")


def judged(alpha, model="lotka-volterra", **own):
    names, columns = (
        [f"sp{i + 1}" for i in range(len(alpha))],
        np.transpose([*own.values()]).tolist(),
    )
    rows = [
        (n, *rest, *row)
        for n, rest, row in zip(names, columns, np.array(alpha).tolist(), strict=True)
    ]
    return field_data.pairs(
        Source("a.csv", csv_rows([("species", *own, *names), *rows])), model=model, runs=1
    )


def ring(weak, strong):
    return [np.roll([1, weak, strong], shift) for shift in range(3)]


def test_the_authors_40_graphs(reference):
    with (reference / "invasion_graphs.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 40
    for row in rows:
        growth = np.array(row["r"].split(), float)
        (ours,) = judged(
            np.array(row["alpha"].split(), float).reshape(len(growth), -1), r=growth
        ).communities()
        listed = ours["communities"]
        ends = {"+".join(name[2:] for name in c["present"]) for c in listed if c["uninvadable"]}
        permanent = str(sum(c["permanent"] for c in listed)) if ours["acyclic"] else "NA"
        counts = [
            str(len(listed)),
            str(len(ours["edges"])),
            permanent,
            str(ours["feasible"]).upper(),
        ]
        assert counts == [row[name] for name in ("communities", "edges", "permanent", "feasible")]
        assert ends == set(row["uninvadable"].split()), row["case"]
        assert ours["omega"] == pytest.approx(float(row["omega"]), rel=0.025), row["case"]
        assert ours["theta"] == pytest.approx(float(row["theta"]), abs=1e-3)


@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_omega_without_interactions_is_one_orthant(count):
    assert structure.omega(np.diag(np.arange(1.0, count + 1))[None]) == pytest.approx(
        0.5**count, rel=0.015
    )


@pytest.mark.parametrize("count", [3, 4])
def test_omega_with_facilitation_is_the_share_of_directions(count):
    random = np.random.default_rng(count)
    alpha = np.eye(count) + random.uniform(-0.32, 0.1, (count, count)) * (1 - np.eye(count))
    inside = (np.linalg.solve(alpha, random.normal(size=(count, 300_000))) > 0).all(axis=0)
    assert structure.omega(alpha[None]) == pytest.approx(inside.mean(), rel=0.03)


def test_each_outcome_is_that_of_runs_from_scattered_starts():
    random, seen = np.random.default_rng(3), set()
    for _ in range(6):
        alpha, growth = random.uniform(0, 1.25, (4, 4)), random.uniform(0.85, 1.15, 4)
        np.fill_diagonal(alpha, 1)
        for each in judged(alpha, r=growth).communities()[0]["sets"]:
            at = [int(name[2:]) - 1 for name in each["present"]]
            own, r = alpha[np.ix_(at, at)], growth[at]
            run = solve_ivp(
                lambda _, x, own=own, r=r: (r - np.exp(x.reshape(4, -1)) @ own.T).ravel(),
                (0, 200_000),
                random.uniform(-8, 0, 4 * len(at)),
                "LSODA",
            )
            lasts = (run.y[:, -1].reshape(4, -1) > -14).all(axis=1)
            if each["outcome"] in ("coexistence", "some-lost"):
                assert lasts.tolist() == [each["outcome"] == "coexistence"] * 4
            seen.add(each["outcome"])
    assert seen >= {"coexistence", "some-lost"}


@pytest.mark.parametrize(("strong", "outcome"), [(1.1, "coexistence"), (1.3, "some-lost")])
def test_may_and_leonards_ring_and_its_link(strong, outcome):
    result = judged(ring(0.8, strong), r=[1, 1, 1])
    (found,) = result.communities()
    (whole,) = found["sets"]
    assert (found["acyclic"], whole["outcome"], whole["pairs_coexisting"]) == (False, outcome, 0)
    assert {each["permanent"] for each in found["communities"]} == {None}
    assert custom.verdict(from_link(whole["link"])).outcome == outcome
    said = "".join(map(words_of, sentences(sets_of(result.verdicts)[0])))
    assert ("In 1, some pairs could not coexist" in said) == (outcome == "coexistence")
    assert ("Assembly has no end" in said) == (outcome == "some-lost")


def test_every_pair_can_coexist_and_the_three_cannot():
    result = judged([[1, 0, 0], [0, 1, 0], [0.6, 0.6, 1]], r=[1, 1, 1])
    (found,) = result.communities()
    assert (found["sets"][0]["surprise"], found["feasible"]) == ("only-in-pairs", False)
    assert [found["communities"][end]["present"] for end in found["ends"]] == [["sp1", "sp2"]]
    assert "lie outside" in draw_triangle(sets_of(result.verdicts)[0], (0, 1, 2)).view.note


def test_neutral_species_and_boundless_help_are_undecided():
    for alpha in (np.ones((3, 3)), ring(-0.6, -0.6)):
        assert judged(alpha, r=[1, 1, 1]).communities()[0]["sets"][0]["outcome"] == "undecided"


@pytest.mark.parametrize("model", ["beverton-holt", "ricker", "hassell", "linear"])
def test_with_seed_banks_the_graph_has_the_tables_pairs_and_the_links_outcome(model):
    random = np.random.default_rng(5)
    for _ in range(4):
        own = {"lambda": random.uniform(*(2, 3.5) if model == "linear" else (20, 200), 3)}
        own |= {"g": random.uniform(0.6, 0.95, 3), "s": random.uniform(0.1, 0.5, 3)}
        own |= {"theta": [1.3, 1.5, 1.2]} if model == "hassell" else {}
        result = judged(0.1 * np.eye(3) + random.uniform(0, 0.06, (3, 3)), model, **own)
        table, (found,) = result.table(), result.communities()
        permanent = [c["present"] for c in found["communities"] if c["permanent"]]
        for *pair, one, two in zip(
            *(table[n] for n in ("species1", "species2", "invasion1", "invasion2")), strict=True
        ):
            assert (pair in permanent) == (min(one, two) > 1)
        (whole,) = found["sets"]
        if model != "ricker":
            assert (custom.verdict(from_link(whole["link"])).outcome == "coexistence") == (
                whole["outcome"] == "coexistence"
            )
        if found["feasible"]:
            eta = own["lambda"] * own["g"] / (1 - own["s"] * (1 - own["g"]))
            most = {
                "beverton-holt": eta - 1,
                "ricker": np.log(eta),
                "linear": own["lambda"] * (1 - 1 / eta),
            }
            most = most.get(model, eta ** (1 / np.array([1.3, 1.5, 1.2])) - 1)
            sets = sets_of(result.verdicts)[0]
            assert sets.geometry(sets.pool((0, 1, 2)), (0, 1, 2))[1][0] == pytest.approx(most)


def test_a_chance_is_the_share_of_draws():
    effects = np.linspace(0.3, 0.7, 100)
    rows = [
        (k, *row)
        for k, a in enumerate(effects.tolist())
        for row in (
            ("A", 1, 1, 0, 0, 0),
            ("B", 1, 0, 1, 0, 0),
            ("C", 1, a, a, 1, 0),
            ("D", 1, 0, 0, 0, 1),
        )
    ]
    source = Source("a.csv", csv_rows([("draw", "sp", "r", *"ABCD"), *rows]))
    (found,) = field_data.pairs(source, model="lotka-volterra", runs=1).communities()
    chances = {"".join(each["present"]): each["p_coexistence"] for each in found["sets"]}
    assert chances == {"ABC": 0.5, "ABCD": 0.5, "ABD": 1, "ACD": 1, "BCD": 1}


def test_twelve_species_have_their_whole_graph():
    (sets,) = sets_of(judged(np.eye(12) + 0.02, r=np.ones(12)).verdicts)
    assert np.count_nonzero(sets.whole.graph.edges) == 3**12 - 2**12
    assert sum(each.coexists for each in sets.sets) == 2**12 - 1 - 12 - math.comb(12, 2)
    assert sets.link(range(9)) is None
    assert len(custom.invasion(from_link(sets.link(range(4)))).communities) == 16
    assert from_link(sets.link(range(8)))["eq"].count("/dt") == 8


def test_past_that_or_with_a_gap_the_triplets_stay_and_species_can_be_chosen():
    alpha = np.eye(13) + 0.02
    alpha[0, 1] = np.nan
    result = judged(alpha, r=np.ones(13))
    (found,) = result.communities()
    assert (found["communities"], len(found["sets"])) == ([], math.comb(13, 3) - 11)
    assert "choose up to 12" in found["note"]
    assert "sp1 × sp2" in result.communities(["sp1", "SP2", "sp3"])[0]["note"]
    assert len(result.communities(["sp2", "sp3", "sp13"])[0]["communities"]) == 8
    with pytest.raises(InputError, match="sp99"):
        result.communities(["sp1", "sp99"])
