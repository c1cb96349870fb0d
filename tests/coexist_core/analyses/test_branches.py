import numpy as np
import pytest

from coexist_core import mortality, rarity_cost


def draft_and_final(model, **values):
    tipping = model.tipping_point
    inputs = tipping.inputs(model.MODEL.scenario(**values))
    return tipping.compute(tipping.draft(inputs)), tipping.compute(inputs)


@pytest.mark.parametrize(
    ("model", "names"), [(rarity_cost, ("b2", "rho")), (mortality, ("d", "delta", "alpha21"))]
)
def test_a_draft_of_the_tipping_point_has_the_same_ranges_to_three_digits(model, names):
    found = 0
    for shares in np.random.default_rng(1).uniform(0.02, 0.6, (40, len(names))):
        draft, final = draft_and_final(model, **dict(zip(names, shares, strict=True)))
        rough, fine = ([end for r in t.ranges for end in (r.low, r.high)] for t in (draft, final))
        assert rough == pytest.approx(fine, rel=5e-4)
        found += bool(fine)
    assert found > 10


def test_a_draft_knows_when_the_present_value_is_the_edge_itself():
    edge = draft_and_final(rarity_cost)[1].value
    draft, _ = draft_and_final(rarity_cost, b1=edge)
    assert draft.value == pytest.approx(edge, rel=1e-9)
