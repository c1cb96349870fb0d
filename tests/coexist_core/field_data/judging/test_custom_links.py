"""A pair that the main page cannot hold opens on /custom, as the same model."""

import math
import re
from functools import cache
from urllib.parse import parse_qsl, urlsplit

import pytest

from coexist_core import field_data
from coexist_core.field_data.families import BY_ID, LOTKA_VOLTERRA
from coexist_core.field_data.judging.dynamics import competitors_in, growth, rate

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

TABLE = (
    "sp1,sp2,lambda1,lambda2,g1,g2,s1,s2,a11,a12,a21,a22,theta1,theta2\n"
    '"A; x = 1",B,3,3.2,0.8,0.7,0.3,0.2,0.9,{help},0.3,0.8,{theta},1\n'
    '"A; x = 1",C,3,2.5,0.8,0.9,0.3,0.1,0.9,{help},2.5,0.8,{theta},1\n'
)


@cache
def judged(model):
    """One pair that coexists, and one in which only the first invades."""
    text = TABLE.format(
        help=0.1 if model == "law-watkinson" else -0.05, theta=1.2 if model == "hassell" else 1
    )
    result = field_data.pairs(field_data.Source("a", text.encode()), model=model, b=0.02, sigma=0.7)
    assert result.table()["outcome"] == [
        "coexistence",
        "contingent-coexistence" if model == "law-watkinson" else "species1-wins",
    ]
    return result


@pytest.mark.parametrize("model", BY_ID)
def test_the_typed_equations_are_the_familys(model):
    result, code = judged(model), BY_ID[model].code
    for pair, link in enumerate(result.table()["link"]):
        query = dict(parse_qsl(urlsplit(link).query))
        title, *lines = re.split("[;\n]", query["eq"])
        assert title.startswith("# N1 is A, x = 1, and N2 is")
        values = {line.split()[0]: float(line.split()[2]) for line in lines[2:]}
        values |= {name[2:]: float(text) for name, text in query.items() if name[:2] == "p_"}
        assert (values["b"], values["sigma"]) == (0.02 * (pair in result.verdicts.coexisting), 0.7)
        values |= {"N1": 0.4, "N2": 0.9, "E1": 0, "E2": 0, "exp": math.exp}
        both = competitors_in(result.verdicts.table([pair], values["b"])[0])
        for line, species, (own, other) in zip(lines, both, [(0.4, 0.9), (0.9, 0.4)], strict=False):
            place = code, species, own, other
            expected = rate(*place) if code == LOTKA_VOLTERRA else growth(*place, 1.0)
            typed = eval(line.split(" = ")[1].replace("^", "**"), values)
            assert typed == pytest.approx(own * expected)


@pytest.mark.parametrize("model", BY_ID)
def test_each_link_opens_with_the_pairs_outcome_and_risk(client, model):
    table = judged(model).table()
    queries = [urlsplit(link).query for link in table["link"]]
    for query, outcome in zip(queries, table["outcome"], strict=True):
        unhindered = re.sub("p_b=[^&]*", "p_b=0", query)
        assert client.get(f"/api/v1/custom/equilibria?{unhindered}").json["outcome"] == outcome
    risk = client.get(f"/api/v1/custom/extinction?{queries[0]}").json
    if "error" in risk:
        assert "equations have no value" in risk["error"]
        assert math.isnan(table["p_loss"][0])
        assert "the equation breaks down" in table["note"][0]
    else:
        assert risk["p_loss"] == pytest.approx(table["p_already_lost"][0], abs=0.02)
