"""Typed text is read as it was meant, or refused at the right place."""

import ast
import math
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coexist_core import InputError, custom, from_link, to_link
from coexist_core.custom.language.system import understand
from coexist_core.custom.machine.interpreter import evaluate
from layouts.custom.typeset import typeset
from tests.coexist_core.custom.reading import mistake, rates


@pytest.mark.parametrize(
    "text",
    [
        "dN/dt = r*N*(1 - N/K)",
        "dN/dt = r N (1 − N/K)  # logistic; of course",
        "dN/dt = r·N×[1 – N÷K]",
        "d N / d t = r N - r N**2/K",
        "dN(t)/dt = r N(t) - r N(t)²/K",
        "dN <- r * N * (1 - N / K)",
        "dNdt = r*N - r*np.power(N, 2)/K",
        r"$\frac{dN}{dt} = r \cdot N \left(1 - \frac{N}{K}\right)$",
        "dN/dt = births\n  - deaths\nbirths = r N; deaths = births *\n N/K",
        "dN/dt = N g(N)\ng(x) = r (1 -\n x/K)",
        "d\U0001d441/dt\u00a0= \U0001d45f \U0001d441(1 - N/K)",
        "dN/dt = 2N r (0.5 - N/(2K))",
        "dN/dt = r N log(e^(1 - N/K))",
        "dNdt = r.*N - r.*N.^2./K; % logistic",
        "dN/dt = r N (1 - N/K) // logistic growth",
        "(1/N) dN/dt = r - r N/K",
        "1/N * dN/dt = r (1 - N/K)",
        "dN/(N dt) = r - r N/K",
        "dN/Ndt = r - r N/K",
        "(dN/dt)/N = r - r N/K",
        "d ln(N)/dt = r - r N/K",
        "K dN/dt = r N K - r N^2",
        "∂N/∂t = r N (1 - N/K)",
        r"\frac{1}{N_1}\frac{\mathrm{d}N_1}{\mathrm{d}t} = r - r N_1/K",
        r"\frac{\mathrm{d}N}{\mathrm{d}t} = r N \bigg(1 - \frac{N}{K}\bigg)",
        r"\frac{\text{d}N}{\text{d}t} = r N \Bigl[1 - \dfrac{N}{K}\Bigr].",
        r"\[ \frac{\mathrm dN}{\mathrm dt} = r N \left\{1 - N/K\right\}, \]",
        r"\frac{{\rm d}}{{\rm d}t} N(t) = 2 \cdot \frac12 r N (1 - N/K)",
        r"\frac{\partial N}{\partial t} = r\,N\,(1 - N/K) \label{eq:logistic}",
        r"\dv{N}{t} = r N (1 - N/K)",
        r"\dot{N} = r N (1 - N/K)",
        "\\begin{align}\n% prey\n\\dot N &= r N \\\\\n &- r N^2/K\n\\end{align}",
        "dN/dt = r √(N^2) max(-9, min(1 - N/K, 9, 5)) log10(10)",
    ],
)
def test_every_way_of_writing_logistic_growth_is_the_same(text):
    assert rates(text, [3], r=0.5, K=12) == [pytest.approx(0.5 * 3 * 0.75)]
    assert not understand(text).formulas.discrete
    assert sorted(understand(text).fields) == ["p_K", "p_r"]


@pytest.mark.parametrize(
    "text",
    ["N(t+1)/N(t) = 3 - N", r"\frac{N_{t+1}}{N_t} = 3 - N_t", "N[t+1] - N[t] = 2 N - N^2"],
)
def test_a_map_may_give_a_ratio_or_a_difference(text):
    assert (understand(text).formulas.discrete, rates(text, [0.5])) == (True, [1.25])


@pytest.mark.parametrize("form", ["N({})", "N[{}]", "N_{{{}}}", "N_{{1,{}}}", "N₁({})", "x[1]({})"])
def test_discrete_time(form):
    text = f"{form.format('t+1')} = 2 {form.format('t')}"
    assert (understand(text).formulas.discrete, rates(text, [3])) == (True, [6])


def test_spellings_of_one_name_are_one_slider():
    system = understand(r"dN/dt = α₁₂ + alpha12 + alpha_12 + \alpha_{12} + alpha[1,2] + K + k")
    assert system.fields == ("p_α12", "p_K", "p_k")


@pytest.mark.parametrize(
    ("right", "value"),
    [("-N^2", -9), ("2^N^2", 512), ("N^-1", 1 / 3), ("12/N/2", 2), ("12/N*2", 8), ("1e1N", 30)],
)
def test_precedence(right, value):
    assert rates(f"dN/dt = {right}", [3]) == [pytest.approx(value)]


@pytest.mark.parametrize(
    ("text", "marked", "choices"),
    [
        ("N' = r N", "N'", ["dN/dt", "N(t+1)"]),
        ("N = r N", "N", ["dN/dt", "N(t+1)"]),
        ("dN/dt = 1/2N", "1/2N", ["(1/2)*N", "1/(2*N)"]),
        ("dN/dt = rN", "rN", ["r*N"]),
        ("dN/dt = -αNP; dP/dt = N", "αNP", ["α*N*P"]),
        ("dN1/dt = r1N1", "r1N1", ["r1*N1"]),
        ("dN/dt = e^-a N", "e^-a N", ["(e^-a)*N", "e^(-a*N)"]),
        ("dN/dt = N 0.5E1", "0.5E1", ["0.5*E1", "0.5e1"]),
        ("dN/dt = a   N", "a   N", ["a*N", "a + N"]),
        ("dN/dt = f(N)", "f(N)", ["f*(N)"]),
    ],
)
def test_what_is_ambiguous_gets_a_question_whose_answers_work(text, marked, choices):
    assert mistake(text)[::2] == (marked, choices)
    for choice in choices:
        answered = text.replace(marked, choice, 1).replace("N 0.5", "N*0.5")
        assert understand(answered).variables


def test_a_name_that_has_a_value_or_reads_as_a_word_is_no_question():
    assert understand("dN/dt = rN + Nmax + mu + K_N + N0; rN = 2").fields == (
        *("p_rN", "p_Nmax", "p_mu", "p_K_N", "p_N0"),
    )


@pytest.mark.parametrize(
    ("text", "marked", "advice"),
    [
        ("dN/dt = r (1 - N\nK = 2", "(", "never closed"),
        ("dN/dt = N)", ")", "closes no bracket"),
        ("dN/dt = N +", "+", "missing after"),
        ("dN/dt = * N", "*", "missing before"),
        ("dN/dt = N\nK = 1,5", "1,5", "Line 2: Write numbers with a decimal point"),
        ("dN/dt = exp N", "exp N", "needs brackets"),
        ("dN/dt = np.sinc(2 N)", "np.sinc(2 N)", "Is np.sinc a function?"),
        ("dN/dt = N time", "time", "written t"),
        ("dN/dt = ifelse(N > 1, 1)", "ifelse(N > 1, 1)", "test, then, otherwise"),
        ("dN/dt = N % 2", "%", "no meaning"),
        ("dN/dt = clip(N)", "clip(N)", "clip(x, low, high)"),
        ("dN/dt = N + D d²N/dx²", "dx", "no space"),
        (r"dN/dt = {N \over K}", r"\over", r"\frac"),
        ("N(t+1) = N(t-1)", "N(t-1)", "add a variable"),
        ("dN/dt = P; P(t+1) = N", "P(t+1)", "do not mix"),
        ("dN/dt = a; a = b; b = a N", "a", "defined by itself"),
        ("dN/dt = K; K = 1; K = 2", "K", "twice"),
        ("dN/dt = K; K = 1 [5, 2]", "[5, 2]", "low end"),
        ("dN/dt = K; K = 1/0", "1/0", "must be a number"),
        ("dN/dt = -N; N = 5", "N", "N(0) = 10"),
        ("dN/dt = |N|", "|", "abs"),
        ("N(t 1) = N", "N(t 1)", "%2B"),
        ("def f(t, y):", "f", "Indent the lines"),
        ("dN/dt = N; for (i in x) N", "for", "code around"),
        ("dN/dt = __import__('os')", "_", "no meaning"),
        ("", "", "no equation"),
    ],
)
def test_a_mistake_is_marked_with_what_to_try(text, marked, advice):
    found = mistake(text)
    assert (found[0], advice in found[1]) == (marked, True), found


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("dN/dt = N" + " " * 2000 + "#", "2,000 characters"),
        ("dN/dt = " + "(" * 900 + "N" + ")" * 900, "20 deep"),
        ("dN/dt = " + "-" * 1900 + "N", "100 operations"),
        ("dN/dt = " + "N^" * 900 + "N", "100 operations"),
        (";".join(f"dx{i}/dt = 1" for i in range(9)), "8 equations"),
        ("dN/dt = " + "+".join(f"a{i}" for i in range(61)), "60 parameters"),
        ("dN/dt = a0;" + ";".join(f"a{i}=a{i + 1}" for i in range(150)), "rest on one another"),
        (
            "dN/dt = f0(N); f20(x) = x;"
            + ";".join(f"f{i}(x) = f{i + 1}(f{i + 1}(x))" for i in range(20)),
            "400 operations",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_each_limit_is_named(text, limit):
    assert limit in mistake(text)[1]


@pytest.mark.parametrize(
    "start",
    ["dN/dt = ", "def f(t, y):\n return [y[0]]\n", "function d = f(t, y)\nd = [y(1)];\nend\n"],
    ids=["plain", "Python", "MATLAB"],
)
def test_the_longest_repetitive_texts_are_soon_read_or_refused(start):
    pieces = (" ", "1", "a.", "a_", "'", "// a\n", "a=1\n", "a=ode(a)\n", "da=a*da;", "dN/dt ")
    for piece in (*pieces, r"\left\{", "\\\\ ", "[a ", "@(t,y)", "def f(a):\n ", "\t\n"):
        began = time.process_time()
        with suppress(InputError):
            understand(start + piece * ((1999 - len(start)) // len(piece)) + "N")
        assert time.process_time() - began < 1, piece


PIECES = [
    *"NPrKetα()[]{}+-*/^=,;\n#'._ 0123²₁√|\\é\u0663½",
    *("dN/dt=", "P(t+1)=", "N(0)=", "exp", "min", "E1", "1e999", "**", "<-", "f(x)=", r"\frac"),
]


@settings(max_examples=500)
@given(
    st.sampled_from(["", "dN/dt=", "N(t+1)=N;"]),
    st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=10),
)
def test_any_text_is_understood_or_has_its_mistake_marked(start, rest):
    scenario, problems = custom.MODEL.scenario().amend({"eq": start + rest})
    for problem in problems:
        assert 0 <= problem.place["start"] <= problem.place["end"] <= len(problem.place["text"])
    assert from_link(to_link(scenario)) == scenario
    assert typeset(understand(scenario["eq"]))


def _combined(inner):
    two = {"({}) + {}": np.add, "{} - ({})": np.subtract, "({})({})": np.multiply}
    two |= {
        "min({}, {})": min,
        "max({}, {})": max,
        "({})/(1 + ({})^2)": lambda a, b: a / (1 + b * b),
    }
    one = {"-({})": np.negative, "abs({})": abs, "exp(tanh({}))": lambda a: math.exp(math.tanh(a))}
    return st.builds(
        lambda form, a, b: (form.format(a[0], b[0]), two[form](a[1], b[1])),
        *(st.sampled_from(list(two)), inner, inner),
    ) | st.builds(lambda f, a: (f.format(a[0]), one[f](a[1])), st.sampled_from(list(one)), inner)


LEAVES = st.sampled_from([("N", 1.5), ("P", 0.25), ("k", -2), ("0", 0), ("1", 1), ("3", 3)])


@settings(max_examples=150)
@given(st.recursive(LEAVES, _combined, max_leaves=10))
def test_the_interpreter_agrees_with_plain_arithmetic(case):
    text, value = case
    program = understand(f"dN/dt = {text}; dP/dt = N; k = -2").formulas.rates
    found = evaluate(program, np.array([[-2.0]]), 0, np.array([1.5, 0.25])).tolist()
    assert found == pytest.approx([value, 1.5], abs=1e-12)


def test_nothing_here_can_run_source_code():
    for path in Path(custom.__file__).parent.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        names = {node.id for node in nodes if isinstance(node, ast.Name)}
        assert not names & {"eval", "exec", "compile", "sympify", "__import__"}, path


def test_an_edit_keeps_the_sliders_unless_the_text_now_sets_them():
    before = custom.MODEL.scenario(eq="dN/dt = r N (1 - N/K); K = 5", p_r=2, p_K=9, years=7)
    edited = before.replace(eq="dN/dt = r N (1 - N/K) - h; K = 6")
    assert [edited[name] for name in ("p_r", "p_K", "p_h", "years")] == [2, 6, 1, 7]
    assert before.replace(eq="dX/dt = r X")["p_r"] == 1
    with pytest.raises(InputError, match="no parameter called “p_h”"):
        before.replace(p_h=1)
