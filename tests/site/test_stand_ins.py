"""Each stand-in against the library whose place it takes. test_agreement.py covers Numba's."""

import json
from dataclasses import dataclass

import numpy as np
import orjson
import pytest
from scipy import optimize, special

from coexist_core import InputError, custom, rarity_cost
from coexist_core.field_data.reading.cells import Stored
from coexist_core.files import export
from coexist_site import kernels
from coexist_site.build import build
from coexist_site.stand_ins import orjson as our_json
from coexist_site.stand_ins import scipy as ours

SHARES = np.array([1e-9, 1e-5, 0.025, 0.3, 0.5, 0.9, 1 - 1e-5, 1 - 1e-9])


def test_the_simple_functions():
    x = np.array([-800, -3, 0, 1e-9, 2.5, 800])
    np.testing.assert_allclose(ours.expit(x), special.expit(x), 1e-12, 1e-300)
    np.testing.assert_allclose(ours.gammaln(x**2 + 1), special.gammaln(x**2 + 1), 1e-12, 1e-15)
    np.testing.assert_allclose(ours.xlogy(abs(x), x**2), special.xlogy(abs(x), x**2), 1e-12)
    np.testing.assert_allclose(ours.ndtri(SHARES), special.ndtri(SHARES), 1e-9)
    np.testing.assert_allclose(ours.roots_hermitenorm(61), special.roots_hermitenorm(61), 1e-9)


@pytest.mark.parametrize("freedom", [1, 2, 3.7, 12, 150, 5000, 249_000])
def test_the_distributions(freedom):
    degrees, shares = np.array([1, freedom]), SHARES[:, None]
    np.testing.assert_allclose(ours.chdtri(degrees, shares), special.chdtri(degrees, shares), 5e-5)
    for t in (-30, -2, -0.01, 1.5):
        assert ours.stdtr(freedom, t) == pytest.approx(special.stdtr(freedom, t), rel=1e-7)
    assert ours.stdtrit(freedom, 0.975) == pytest.approx(special.stdtrit(freedom, 0.975), rel=1e-7)
    above, ratio = np.meshgrid([1, 6, 3000], [0, 0.4, 1, 1.05, 9])
    theirs = special.fdtrc(above, freedom, ratio)
    np.testing.assert_allclose(ours.fdtrc(above, freedom, ratio), theirs, 1e-7, 1e-200)


@pytest.mark.parametrize("function", [lambda x: x**9 - 0.001, lambda x: 1.96 - np.sqrt(90 * x)])
def test_a_root(function):
    theirs = optimize.brentq(function, 0, 3, rtol=1e-9)
    assert ours.brentq(function, 0, 3, rtol=1e-5) == pytest.approx(theirs, rel=1e-5)


def test_json(monkeypatch):
    @dataclass
    class Record:
        x: float

    def written(library):
        monkeypatch.setattr(export, "orjson", library)
        value = {
            "results": [rarity_cost.verdict(rarity_cost.MODEL.scenario()), Record(np.inf)],
            "typed": custom.equilibria(custom.MODEL.scenario()),
            "arrays": [np.array([[1.5, np.nan]]).T, np.array([True]), np.int64(3), np.float64(0.1)],
            "text": ["é\u2028<", Stored("1.5")],
            "ready": library.Fragment(b"[1]"),
        }
        return json.loads(export.dumps(value))

    assert written(our_json) == written(orjson)
    with pytest.raises(our_json.JSONDecodeError):
        our_json.loads(b"{")


def test_a_kernel_that_cannot_be_carried_is_named():
    module = "declare void @gesdd()\ndefine void @k0_0() {\ncall void @gesdd()\nret void\n}"
    with pytest.raises(SystemExit, match="no gesdd, which is called in my_svd"):
        kernels._object_code([module], {"k0_0": "my_svd"})


def test_an_export_never_writes_among_other_files_and_refuses_a_faulty_lesson(tmp_path):
    (tmp_path / "thesis.md").write_text("Mine")
    with pytest.raises(InputError, match="holds other files"):
        build(tmp_path)
    with pytest.raises(InputError, match="md, line 1"):
        build(tmp_path / "site", lessons=tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["thesis.md"]
