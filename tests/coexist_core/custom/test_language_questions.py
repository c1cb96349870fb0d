"""A text with two readings gets a question, and each answer gives the model that it offers."""

import math
from math import exp, floor

import pytest
from scipy.special import expit

from coexist_core.custom.language.system import understand
from layouts.custom.typeset import typeset
from tests.coexist_core.custom.reading import answers, assert_reads_as, mistake

# The text, the part that is marked, and the model after each button.
QUESTIONS = [
    # A rate, or a name
    (
        "dA/dt = 2 A; dF/dt = -F - dA",
        "dA",
        lambda a, f: (2 * a, -f - a),
        lambda a, f: (2 * a, -f - 2 * a),
        lambda a, f: (2 * a, -f - 1),
    ),
    ("dN <- N*K; dK <- 2", "dK", lambda n, k: (n * k, 2), lambda n: n),
    ("dN/dt = 2 N; dP/dt = N' - P", "N'", lambda n, p: (2 * n, 2 * n - p)),
    ("N'(t) = 2 N(t)", "N'(t)", lambda n: 2 * n, lambda n: 2 * n),
    ("ΔN = 2 N", "ΔN", lambda n: 3 * n, lambda n: 2 * n),
    ("Ndot = 2 N; dP/dt = N - P", "Ndot", lambda n, p: (2 * n, n - p)),
    ("N_next = 2 N", "N_next", lambda n: 2 * n),
    # A function, or a factor
    ("dx/dt = hill(x - 1)", "hill(x - 1)", lambda x: x - 1),
    ("dx/dt = gamma(x + 1)", "gamma(x + 1)", lambda x: x + 1),
    ("dx/dt = f(2 x)", "f(2 x)", lambda x: 2 * x),
    ("dx/dt = Exp[-x]", "Exp[-x]", lambda x: exp(-x), lambda x: -x),
    ("dx/dt = sigmoid (x - 1)", "sigmoid (x - 1)", lambda x: expit(x - 1), lambda x: x - 1),
    (r"dx/dt = \ln x", r"\ln x", math.log),
    # Whose e
    ("dN/dt = e^(-2 N); e = 0.5", "e^(-2 N)", lambda n: exp(-2 * n), lambda n: 4**n),
    ("dN/dt = e e^{-N}", "e^{-N}", lambda n: exp(-n), lambda n: 1),
    ("dN/dt = e**-N; e = 0.5", "e**-N", lambda n: exp(-n), lambda n: 2**n),
    ("dN/dt = e⁻ᴺ; e = 0.5", "e⁻ᴺ", lambda n: exp(-n), lambda n: 2**n),
    ("dN/dt = pow(e, -N); e = 0.5", "pow(e, -N)", lambda n: exp(-n), lambda n: 2**n),
    ("dN/dt = E^(-N)", "E^(-N)", lambda n: exp(-n), lambda n: 1),
    # A division, or a comment
    ("dN/dt = N // 2", "N // 2", lambda n: n / 2, lambda n: n // 2, lambda n: n),
    ("dN/dt = (1 - N//K); K = 2", "N//K", lambda n: 1 - n / 2, lambda n: 1 - floor(n / 2)),
    ("dN/dt = 2 N % growth", "%", lambda n: 2 * n),
    (r"dN/dt = 2 N \quad \text{(prey)}", r"\text{(prey)}", lambda n: 2 * n),
    ("dN/dt = 2 N  (3)", "N  (3)", lambda n: 2 * n, lambda n: 6 * n),
    ("dN/dt = r N; r = 0.5 per day", "0.5 per day", lambda n: n / 2, lambda n: n / 2),
    ("dN/dt = r N; r = 2 x 10^-1", "x", lambda n: n / 5),
    # A parameter that is spelt in two ways
    ("dN/dt = N/k - k; K = 100", "K", lambda n: n / 100 - 100, lambda n: n - 1),
    ("dN/dt = N/Kmax; K_max = 4", "K_max", lambda n: n / 4, lambda n: n),
    ("dN/dt = N/K; Kc = 4", "Kc", lambda n: n / 4, lambda n: n),
    ("dN/dt = a N; α = 4", "α", lambda n: 4 * n, lambda n: n),
    ("dN/dt = lamda N; lambda = 4", "lambda", lambda n: 4 * n, lambda n: n),
    ("dN/dt = a21 N; a12 = 4", "a12", lambda n: 4 * n, lambda n: n),
    ("dN <- N/k\np <- c(K = 4)", "K", lambda n: n / 4, lambda n: n),
    (
        "K = 4\ndef f(N, t, r, K):\n  return r*N/k\nodeint(f, 1, t, args=(2, K))",
        "K",
        lambda n: n / 2,
        lambda n: 2 * n,
    ),
    ("def f(t, N, r=2, K=4):\n  return r*N/k", "K", lambda n: n / 2, lambda n: 2 * n),
    # A variable that is spelt in two ways
    ("dp/dt = P (2 - P)", "dp/dt", lambda p: p * (2 - p), lambda p: 1),
    ("dp/dt = p (2 - P)", "P", lambda p: p * (2 - p), lambda p: p),
    ("dP/dt = P (2 - p)", "p", lambda p: p * (2 - p), lambda p: p),
    ("dN1/dt = 2 N", "dN1/dt", lambda n: 2 * n, lambda n: 2),
    ("dx/dt = N (2 - N)", "dx/dt", lambda n: n * (2 - n), lambda x: 1),
    ("x(t+1) = 2 X", "x(t+1)", lambda x: 2 * x, lambda x: 2),
    ("dprey/dt = prey (2 - pery)", "pery", lambda n: n * (2 - n), lambda n: n),
    ("dN/dt = N - N2", "N2", lambda n: n - n * n, lambda n: n - 1),
    (r"\frac{dN}{dt} = 2 a_iN", "a_iN", lambda n: 2 * n, lambda n: 2),
    (r"dN/dt = \bar{r} N", r"\bar{r}", lambda n: n),
]


@pytest.mark.parametrize("case", QUESTIONS, ids=lambda case: case[0])
def test_each_answer_gives_its_model(case):
    text, marked, *models = case
    assert mistake(text)[0] == marked
    for answered, by_hand in zip(answers(text), models, strict=True):
        assert_reads_as(answered, by_hand)
        assert typeset(understand(answered))


def test_values_that_were_meant_as_starts_become_starts():
    text = "A <- 5; F <- 2; dA <- A*(F - 1); dF <- 1 - F - dA"
    for _ in "AF":
        (text,) = answers(text)
    assert understand(text).starts == (5, 2)
    assert_reads_as(text, lambda a, f: (a * (f - 1), 1 - f - a * (f - 1)))


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("dN/dt = N/k; K = 100", "Should K be k? To keep it as it is, add k = 1."),
        ("dN/dt = N // 2", "Do you mean N/2 or floor(N/2)"),
        ("dN/dt = hill(N - 1)", "Is hill a function?"),
    ],
)
def test_the_api_gives_the_question_as_its_error(client, text, asked):
    response = client.get("/api/v1/custom/equilibria", query_string={"eq": text})
    assert response.status_code == 400
    assert asked in response.json["error"]
