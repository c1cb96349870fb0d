import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coexist_core.numerics.cubic import FALLING, RISING, TOUCHING, positive_roots


def solve(zeros, leading=1.0):
    coefficients = np.zeros(4)
    coefficients[: len(zeros) + 1] = leading * np.polynomial.polynomial.polyfromroots(zeros)
    roots = np.empty((3, 2))
    gain, loss = (tuple(np.maximum(sign * coefficients, 0).tolist()) for sign in (1, -1))
    count, *signs = positive_roots(gain, loss, roots)
    return roots[:count, 0].tolist(), roots[:count, 1].tolist(), signs


@given(
    st.lists(
        st.tuples(st.sampled_from([-1, 1, 1]), st.integers(-80, 80)),
        max_size=3,
        unique_by=lambda z: z[1],
    )
)
def test_roots_of_any_size_are_found_at_any_degree(parts):
    zeros = [sign * 3.0**power for sign, power in parts]
    assert solve(zeros)[0] == pytest.approx(sorted(z for z in zeros if z > 0), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("zeros", "roots", "kinds"),
    [
        ([1, 2, 3], [1, 2, 3], [RISING, FALLING, RISING]),
        ([0.3, 0.3, 7], [0.3, 7], [TOUCHING, RISING]),
        ([0.3, 7, 7], [0.3, 7], [RISING, TOUCHING]),
        ([2, 2, 2], [2], [RISING]),
        ([0, 0, 5], [5], [RISING]),
        ([1, 1.00001, 4], [1, 1.00001, 4], [RISING, FALLING, RISING]),
    ],
)
def test_merged_roots_count_once(zeros, roots, kinds):
    assert solve(zeros)[:2] == (pytest.approx(roots, rel=1e-5), kinds)


def test_sides_equal_but_for_rounding_have_no_sign():
    assert positive_roots((0.0, 0.1 + 0.2, 1.0, 0.0), (0.0, 0.3, 1.0, 0.0), np.empty((3, 2))) == (
        0,
        0,
        0,
    )
