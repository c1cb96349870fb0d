"""Texts that a careless reader would take for another model, beside the model that was meant."""

import math

import numpy as np
import pytest
from scipy import special, stats

from benchmarks.audit.textbook.models import MODELS
from coexist_core.custom.language.functions import FUNCTIONS
from coexist_core.custom.language.system import understand
from tests.coexist_core.custom.reading import assert_reads_as, rates, sliders


@pytest.mark.parametrize(
    "text",
    [
        "dA <- A*(F - 0.3)\ndF <- 0.3*(10 - F) - 0.5*(dA + 0.3*A)",
        "da = a*(f - 0.3); df = 0.3*(10 - f) - 0.5*(da + 0.3*a); a(0) = 1",
        "dalga <- alga*(food - 0.3); dfood <- 0.3*(10 - food) - 0.5*(dalga + 0.3*alga)",
        "dA <- A*(F - 0.3); dF <- 0.3*(10 - F) - 0.5*A*(dA/A + 0.3)",
        "dA <- A*(F - 0.3); used <- dA + 0.3*A; dF <- 0.3*(10 - F) - 0.5*used",
        "dAdt = A*(F - 0.3); dFdt = 0.3*(10 - F) - 0.5*(dAdt + 0.3*A)",
        "dA.dt <- A*(F - 0.3); dF.dt <- 0.3*(10 - F) - 0.5*(dA.dt + 0.3*A)",
        "dA/dt = A (F - 0.3); dF/dt = 0.3 (10 - F) - 0.5 dA/dt - 0.15 A",
        "dA/dt = A (F - 0.3); dF/dt = 0.3 (10 - F) - dA/dt/2 - 0.15 A",
        r"\dot A = A (F - 0.3) \\ \dot F = 0.3 (10 - F) - 0.5 (\frac{dA}{dt} + 0.3 A)",
    ],
)
def test_a_rate_that_is_used_again_is_that_rate(text):
    assert_reads_as(text, lambda a, f: (a * (f - 0.3), 0.3 * (10 - f) - 0.5 * a * f))
    assert not sliders(text)


def test_a_rate_may_be_used_before_its_line():
    text = "dS <- -2*S*I; dI <- -dS - dR; dR <- 0.5*I"
    assert_reads_as(text, lambda s, i, r: (-2 * s * i, 2 * s * i - i / 2, i / 2))


def test_a_map_may_use_a_next_value():
    text = "N(t+1) = N exp(1 - P); P(t+1) = N(t+1)/2"
    assert_reads_as(text, lambda n, p: (n * math.exp(1 - p), n * math.exp(1 - p) / 2))


@pytest.mark.parametrize(
    ("text", "by_hand"),
    [
        ("dN/dt = N (2 - dN); dN = 3 N", lambda n: n * (2 - 3 * n)),
        ("dN/dt = N - dm; dm = m N^2", lambda n: n - n * n),
        ("dN <- N - death; death <- 2*N", lambda n: -n),
        ("dN/dt = N exp(-dT^2); dT = (T - 3)/2", lambda n: n / math.e),
        ("dN <- N*exp(-dT^2); dT <- T - 3", lambda n: n * math.exp(-4)),
        ("dN/dt = -N; dx = N/4", lambda n: -n),
        ("dn/dt = n (1 - n/N)", lambda n: n * (1 - n)),
        ("dR/dt = r R", lambda r: r),
        ("dP/dt = p P", lambda p: p),
        ("dN/dt = -N^n", lambda n: -n),
        ("dN/dt = k N (1 - N/K); K = 4", lambda n: n * (1 - n / 4)),
        ("ds/dt = S - s X; dX/dt = s X", lambda s, x: (1 - s * x, s * x)),
        ("dI/dt = -r I; dR/dt = r I", lambda i, r: (-i, i)),
        ("dN/dt = r(1 - N) + mu(1 - N) + Vmax(1 - N) + beta(1 - N)", lambda n: 4 * (1 - n)),
        ("dN/dt = birth (1 - N) N", lambda n: (1 - n) * n),
        ("dN/dt = growth(1 - N); growth = 2", lambda n: 2 * (1 - n)),
        ("dN/dt = sign (1 - N); sign = -3", lambda n: -3 * (1 - n)),
        ("dN/dt = N (1 - N/ceiling)", lambda n: n * (1 - n)),
        ("dN/dt = a x N", lambda n: n),
        ("dN <- r.N*N", lambda n: n),
        ("dN/dt = e N + e^2; e = 3", lambda n: 3 * n + 9),
        ("dN/dt = r N // growth\nr = 2 // 1/d", lambda n: 2 * n),
        ("dN/dt = N/K // see (3)\nK = 2 // K", lambda n: n / 2),
        ("dN/dt = N # it's 5% of ode45(f)\ndP/dt = -P # the predator's", lambda n, p: (n, -p)),
    ],
)
def test_what_only_looks_like_a_slip_gets_no_question(text, by_hand):
    assert_reads_as(text, by_hand)


ONE_ARGUMENT = {
    "ln": np.log,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "asinh": np.arcsinh,
    "acosh": np.arccosh,
    "atanh": np.arctanh,
    "ceiling": np.ceil,
    "sech": lambda x: 1 / np.cosh(x),
    "coth": lambda x: 1 / np.tanh(x),
    "plogis": special.expit,
    "expit": special.expit,
    "qlogis": special.logit,
    "logit": special.logit,
    "dnorm": stats.norm.pdf,
}
SEVERAL = ("min", "max", "pow", "hypot", "atan2", "clip", "ifelse", "mod")


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if FUNCTIONS[name] not in SEVERAL])
def test_each_function_agrees_with_numpy(name):
    for x in (-30, -2.5, -0.4, 0.3, 0.5, 1.5, 2.5, 30):
        with np.errstate(all="ignore"):
            expected = (ONE_ARGUMENT.get(name) or getattr(np, name))(x)
        if np.isfinite(expected):
            assert rates(f"dx/dt = {name}(x - 0)", [x]) == [pytest.approx(expected, rel=1e-12)]


@pytest.mark.parametrize(
    ("right", "by_hand"),
    [
        ("cosh(x - 1)", lambda x: math.cosh(x - 1)),
        ("np.remainder(x - 2, 0.7)", lambda x: (x - 2) % 0.7),
        ("if_else(x > 1 or x != x, x, 2)", lambda x: x if x > 1 else 2),
        ("cosh (x - 1)^2", lambda x: math.cosh(x - 1) ** 2),
        ("stats::plogis(x, 1, 2)", lambda x: stats.logistic.cdf(x, 1, 2)),
        ("dnorm(x, 1, 2)", lambda x: stats.norm.pdf(x, 1, 2)),
        ("scipy.special.expit(x - 1)", lambda x: special.expit(x - 1)),
        ("log(x, base = 3) + log_{10}(x)", lambda x: math.log(x, 3) + math.log10(x)),
        ("np.arctan2(x - 1, 2 - x)", lambda x: math.atan2(x - 1, 2 - x)),
        ("np.clip(x, 1, 2) + hypot(x, 2)", lambda x: np.clip(x, 1, 2) + math.hypot(x, 2)),
        ("round(x, 1) + pmax(x, 1, 2)", lambda x: round(x, 1) + max(x, 2)),
        ("sin(2 pi x)", lambda x: math.sin(2 * math.pi * x)),
        (r"\cos(\pi x)", lambda x: math.cos(math.pi * x)),
        ("np.pi*x + math.e**x", lambda x: math.pi * x + math.exp(x)),
        ("e^(-2 x) + pow(e, x) + e⁻ˣ", lambda x: math.exp(-2 * x) + 2 * math.cosh(x)),
    ],
)
def test_functions_and_constants_make_no_sliders(right, by_hand):
    assert_reads_as(f"dx/dt = {right}", by_hand)
    assert not sliders(f"dx/dt = {right}")


def test_pi_keeps_a_slider_where_it_could_be_a_rate():
    assert sliders("dS/dt = pi - S") == {"pi": math.pi}
    assert sliders("dS/dt = π - sin(S); π = 0.2") == {"π": 0.2}


@pytest.mark.parametrize(
    ("text", "starts"),
    [
        ("dN/dt = -N; N0 = 5", (5,)),
        ("dS/dt = S0 - S; S0 = 5", (None,)),
        ("dI/dt = -I; dR/dt = I; I0 = 5; R0 = 0", (5, 0)),
        ("dS/dt = -S; dI/dt = S - I; dR/dt = I; S0 = 5; R0 = 2", (5, None, None)),
    ],
)
def test_an_unused_n0_is_a_start(text, starts):
    assert understand(text).starts == starts


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_the_textbook_models_get_no_question(model):
    weights = np.arange(2, 2 + len(model.sizes))
    state = np.array(model.sizes) * weights / max(weights.sum(), 3)  # Several shares sum to 1.
    assert rates(model.text, state) == pytest.approx(model.evaluate(state), rel=1e-9)
