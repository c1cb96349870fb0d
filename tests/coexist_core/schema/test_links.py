import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coexist_core import InputError, from_link
from coexist_core.rarity_cost import MODEL
from coexist_core.rarity_cost.settings import PIN, SCHEMA
from coexist_core.schema.links import read_query, write_query


def test_the_defaults_are_the_published_ones():
    both = {"lambda{}": 100, "b{}": 0.25, "survival{}": 0, "sigma{}": 0.3, "n{}": None}
    assert from_link("/").parameters == {
        **{name.format(i): value for name, value in both.items() for i in (1, 2)},
        "alpha11": 1,
        "alpha22": 1,
        "alpha12": 0.2,
        "alpha21": 0.2,
        "r": 0,
        "tau": 0,
        "years": 50,
        "runs": 1000,
        "threshold": 0.001,
        "seed": 1,
        "poisson": False,
    }


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("b=0.1&b1=0.9", {"b1": 0.1, "b2": 0.1}),
        ("b_ratio=3&b=0.1", {"b1": 0.3, "b2": 0.1}),
        ("lambda_ratio=2&lambda=30", {"lambda1": 60, "lambda2": 30}),
        ("sigma_sq=0.25&sigma=0.1", {"sigma1": 0.5, "sigma2": 0.5}),
        ("survival=0.5", {"survival1": 0.5, "survival2": 0.5}),
        ("rho=0.6&alpha=0.1", {"alpha12": 0.6, "alpha21": 0.6}),
        ("alpha12=0.1&alpha21=0.4&rho=0.4", {"alpha12": 0.2, "alpha21": 0.8}),
        ("alpha12=0&alpha11=2&alpha22=3&rho=0.5", {"alpha12": 1, "alpha21": 1.5}),
        ("rho=0.5&set=alpha12:0.1", {"alpha12": 0.1, "alpha21": 0.5}),
        ("b1=0.5&amp;b2=0.4", {"b1": 0.5, "b2": 0.4}),
        ("orbits=1,5:2,5", {"orbits": ((1.5, 2.5),)}),
    ],
)
def test_compounds_apply_after_plain_values_and_in_order(query, expected):
    scenario = from_link(f"/?{query}")
    assert {name: scenario[name] for name in expected} == expected


def test_a_version_1_link_opens_whole():
    link = "https://example.org/class/?v=1&b1=0.3&seed=7&n1=12.5&sigma=0.5&rho=0.1&pin=v%3D1%26b1%3D0.75&panels=phase-plane,risk&overlays=simplex&orbits=10:40,80.5:5&run_year=3&map_species=each&regions_x=b&regions_xmax=0.5&map_y=tau&map_size=11&phase_xmax=60"
    scenario = from_link(link)
    assert scenario == MODEL.scenario(
        b1=0.3, seed=7, n1=12.5, sigma1=0.5, sigma2=0.5, alpha12=0.1, alpha21=0.1,
        panels=["phase-plane", "risk"], overlays=["simplex"], orbits=[(10, 40), (80.5, 5)],
        run_year=3, map_species="each", pin="b1=0.75", regions_x="b", regions_xmax=0.5,
        map_y="tau", map_size=11, phase_xmax=60,
    )  # fmt: skip
    assert PIN.restore(scenario).parameters == MODEL.scenario(b1=0.75).parameters
    assert write_query(scenario) == link.partition("?")[2]


def _values(parameter):
    if parameter.name == "poisson":
        return st.booleans()
    if parameter.whole:
        return st.integers(int(parameter.low), int(parameter.high))
    return st.floats(parameter.low, min(parameter.high, 300)).filter(
        lambda v: v == 0 or abs(v) > 1e-9
    )


@given(
    st.fixed_dictionaries(
        {}, optional={p.name: _values(p) for p in (*SCHEMA.parameters, *SCHEMA.compounds)}
    )
)
def test_a_written_link_gives_exactly_the_same_scenario(changes):
    scenario, _ = SCHEMA.defaults.amend(changes)
    assert MODEL.read(write_query(scenario)) == scenario


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ("lamda1=3", "no parameter called “lamda1”. Did you mean lambda1?"),
        ("r=2", "r must be a number from −1 to 1, not “2”"),
        ("runs=1.5", "runs must be a whole number"),
        ("rho=", "rho must be a number from 0 to 1000, not empty"),
        ("b2=1e-200", "too close to 0"),
        ("lambda_ratio=1e5", "lambda_ratio cannot be 100000 here, because lambda1 must be"),
        ("map_x=r", "must be independent parameters"),
        ("regions_x=alpha12", "alpha12 and rho set the same value"),
        ("regions_y=b", "b1 and b set the same value"),
        ("map_ymin=-3", "map_ymin must be from −1 to 1, the limits of r"),
        ("map_xmin=1&map_xmax=0.5", "map_xmin must be below map_xmax"),
        ("map_ymin=1", "map_ymin must be below map_ymax"),
        ("map_xscale=log", "only if map_xmin is above 0"),
        ("phase_xmax=0", "phase_xmin must be below phase_xmax"),
        ("panels=risk,nothing", "not “nothing”"),
        ("orbits=1:2:3", "pairs of densities"),
        ("pin=b1%3Dx", "pin cannot be read. b1 must be"),
        ("v=2", "newer Coexist"),
        ("b1=0.6", "given twice"),
    ],
)
def test_a_bad_value_is_explained_and_the_good_ones_are_kept(bad, reason):
    scenario, problems = read_query(SCHEMA, f"b1=0.5&{bad}&seed=9")
    assert scenario == MODEL.scenario(b1=0.5, seed=9)
    assert len(problems) == 1
    assert reason in str(problems[0])


@given(
    st.lists(
        st.tuples(
            st.sampled_from([*SCHEMA.fields, "set", "v"]),
            st.text("0123456789.,:|-e rb", max_size=6),
        )
    )
)
def test_any_query_gives_a_scenario_that_can_be_written(items):
    scenario, _ = read_query(SCHEMA, "&".join(map("=".join, items)))
    assert MODEL.read(write_query(scenario)) == scenario


def test_changing_an_axis_forgets_its_range():
    assert MODEL.scenario(map_xmax=1.2).replace(map_x="tau")["map_xmax"] is None


@pytest.mark.parametrize(
    "link",
    [
        "?b1=0.5",
        "b1=0.5",
        " /?b1=0.5#top",
        "http://localhost:8050?b1=0.5",
        "localhost:8050/?b1=0.5",
        "rarity-cost?b1=0.5",
        "http://h/api/v1/rarity-cost/extinction?b1=0.5",
    ],
)
def test_every_form_of_link_finds_the_model(link):
    assert from_link(link)["b1"] == 0.5


def test_a_mistyped_page_is_not_taken_for_the_main_one():
    with pytest.raises(InputError, match="no page called"):
        from_link("/nonsense?b1=0.5")


@pytest.mark.parametrize("value", [math.nan, math.inf, None, [1]])
def test_python_values_are_checked_too(value):
    with pytest.raises(InputError, match="b1 must be"):
        MODEL.scenario(b1=value)
