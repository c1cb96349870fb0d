"""Whole scripts in R, Python and MATLAB, in the styles of course notes."""

import math

import pytest

from coexist_core.custom.language.system import understand
from layouts.custom.typeset import typeset
from tests.coexist_core.custom.reading import answers, assert_reads_as, mistake, sliders

PREDATION = {
    "deSolve": """
library(deSolve)
lv <- function(t, y, p) {
  with(as.list(c(y, p)), {
    dN <- r*N*(1 - N/K) - N*P
    dP <- N*P - P
    list(c(dN, dP))
  })
}
p <- c(r = 3, K = 2)
y0 <- c(N = 10, P = 5)
times <- seq(0, 100, by = 0.1)
out <- ode(y = y0, times = times, func = lv, parms = p)
matplot(out[,1], out[,-1], type = "l")
""",
    "Grind": """
model <- function(t, state, parms) {
  with(as.list(c(state,parms)), {
    dR <- r*R*(1 - R/K) - R*N
    dN <- R*N - N
    return(list(c(dR, dN)))
  })
}
p <- c(r=3,K=2)
s <- c(R=10,N=5)
run()
plane()
""",
    "R with indices": """
lv <- function(t, n, parms) {
    with(as.list(parms), {
        dn1dt <- r * n[1] * (1 - n[1]/K) - n[1] * n[2]
        dn2dt <- n[1] * n[2] - n[2]
        list(c(dn1dt, dn2dt))
    })
}
r <- 3; K <- 2
parms <- c(r = r, K = K)
out <- ode(y = c(10, 5), times = 1:100, func = lv, parms = parms)
""",
    "R unpacked, in Markdown": """
```{r}
lv = function(Time, y, parms) {
    H = y[1]  # the host's density
    P = y[2]
    r = parms["r"]
    eaten = H * P
    dH = r * H * (1 - H/parms[["K"]]) -
        eaten
    dP = eaten - P
    res = c(dH, dP)
    list(res, total = sum(y))
}
pars = list(r = 3,   # /day
            K = 4/2)
start = c(H = 10, P = 5)
out = as.data.frame(lsoda(start, 0:9, lv, pars))
out %>% pivot_longer(-time) %>% ggplot(aes(time, value)) + geom_line()
```
""",
    "R console": """
> f <- function(t, y, p) with(as.list(c(y, p)),
+   list(c(r*N*(1 - N/K) - N*P, N*P - P)))
> p <- c(r = 3, K = 2)
> y <- c(N = 10, P = 5)
""",
    "R without a function": """
dN <- r*N*(1 - N/K) - N*P
dP <- N*P - P
p <- c(r = 3, K = 2)
state <- c(N = 10, P = 5)
""",
    "odeint": '''
import numpy as np
from scipy.integrate import odeint
r, K = 3, 4./2
P0 = 5
N0 = 15 - P0
t = np.linspace(0, 160, 160)

def deriv(y, t, r, K):
    """The prey's rate, and the predator's."""
    N, P = y
    dNdt = r * N * (1 - N / K) - N * P
    dPdt = N * P - P
    return dNdt, dPdt

y0 = N0, P0
ret = odeint(deriv, y0, t, args=(r, K))
N, P = ret.T
fig = plt.figure(facecolor='w')
ax = fig.add_subplot(111)
ax.plot(t, N/1000, 'b', label='Prey')
plt.show()
''',
    "solve_ivp": """
def lv(t, z, r, K):
    x, y = z
    return [r*x*(1 - x/K) - x*y, x*y - y]
sol = solve_ivp(lv, [0, 15], [10, 5], args=(3, 2), dense_output=True)
plt.plot(sol.t, sol.y.T)
""",
    "Python with a dictionary": """
params = {'r': 3, 'K': 2}
def f(X, t, params):
    r = params['r']
    dX = np.zeros(2)
    dX[0] = r*X[0]*(1 - X[0]/params["K"]) - X[0]*X[1]
    dX[1] = X[0]*X[1] - X[1]
    return dX
X = odeint(f, [10, 5], t, args=(params,))
""",
    "MATLAB": """
clear; clc; close all
r = 3; K = 2  % the prey's rates
y0 = [10 5];
[t,y] = ode45(@(t,y) lv(t,y,r,K), [0 15], y0);
plot(t, y(:,1), 'r', t, y(:,2))
xlabel('time'); hold on
function dydt = lv(t, y, r, K)
N = y(1); P = y(2);
dN = r.*N.*(1 - N./K) ...
  - N*P;
dP = P*(N - 1);
dydt = [dN dP]';
end
""",
    "MATLAB with indices": """
[t,x] = ode15s(@f, [0 15], [10; 5]);
function dx = f(~, x)
r = 3; K = 2;
dx = zeros(2,1);
dx(1) = r*x(1)*(1 - x(1)/K) - x(1)*x(2);
dx(2,1) = x(2)*(x(1) - 1);
""",
    "MATLAB, anonymous": """
r = 3; K = 2;
f = @(t,y) [r*y(1)*(1 - y(1)/K) - y(1)*y(2)
            y(2)*(y(1) - 1)];
[t,y] = ode45(f, [0 10], [10, 5]);
""",
}


@pytest.mark.parametrize("text", PREDATION.values(), ids=PREDATION)
def test_a_script_gives_its_equations_values_and_starts(text):
    assert_reads_as(text, lambda n, p: (3 * n * (1 - n / 2) - n * p, n * p - p))
    assert (sliders(text), understand(text).starts) == ({"r": 3, "K": 2}, (10, 5))
    assert not understand(text).formulas.discrete
    assert typeset(understand(text))


def in_r(body, rest=""):
    return f"f <- function(t, y, p) {{\nwith(as.list(c(y, p)), {{\n{body}\n}})\n}}\n{rest}"


@pytest.mark.parametrize(
    ("text", "by_hand"),
    [
        (
            in_r("dA = A*(F - 1); dF = 3 - F - 0.5*(dA + A); list(c(dA, dF))"),
            lambda a, f: (a * (f - 1), 3 - f - a * f / 2),
        ),
        (
            in_r("dS <- -S/sum(y); dI <- pi*I; list(c(dS, dI))"),
            lambda s, i: (-s / (s + i), math.pi * i),
        ),
        (
            in_r("dN <- r[1]*N; dP <- r[2]*P; list(c(dN, dP))", "p <- list(r = c(2, 3))"),
            lambda n, p: (2 * n, 3 * p),
        ),
        (
            in_r("dN <- r*N; list(dN)", "p <- c(r = 2)\nrun(parms = c(r = 3))"),
            lambda n: 3 * n,
        ),
        ("def f(t, N):\n  lambda_ = 2\n  return lambda_*N", lambda n: 2 * n),
    ],
)
def test_what_a_function_may_hold(text, by_hand):
    assert_reads_as(text, by_hand)


@pytest.mark.parametrize(
    "solver", ['ode(s, 0:9, f, p, method = "iteration")', 'ode(s, 0:9, f, p, "iteration")']
)
def test_iteration_is_a_map(solver):
    text = in_r("list(r*N)", f"p <- c(r = 2); s <- c(N = 1)\n{solver}")
    assert understand(text).formulas.discrete
    assert_reads_as(text, lambda n: 2 * n)


@pytest.mark.parametrize(
    "more",
    [
        "p <- c(r = 5)",
        "ode(c(N = 1), 0:9, f, c(r = 5))",
        'for (i in 1:3) { p["r"] <- i; ode(c(N = 1), 0:9, f, p) }',
        "source('more.R')",
    ],
)
def test_a_line_that_may_change_the_model_is_asked_about(more):
    text = in_r("dN <- r*N; list(dN)", f"p <- c(r = 2)\nout <- ode(c(N = 1), 0:9, f, p)\n{more}")
    assert mistake(text)[0] == more
    (answered,) = answers(text)
    assert_reads_as(answered, lambda n: 2 * n)


@pytest.mark.parametrize(
    ("text", "marked", "advice"),
    [
        (in_r("if (N < 0) N <- 0\ndN <- N; list(dN)"), "if", "ifelse("),
        (in_r("dN <- r*N; list(dN)", "p <- list(r = c(1, 2))"), "c(1, 2)", "one number"),
        (in_r("dN <- r*N; list(dN)", "p <- c(r = 1); p['r'] <- 2"), "p['r']", "twice"),
        (in_r("dN <- N; list(dN)", "ode(y, 0:9, f, p, events = e)"), "events", "as it runs"),
        ("def f(t, y):\n  return [y[0], y[2]]", "y[2]", "no rate"),
        ("def f(t, N):\n  dN = N\n  dN -= 1\n  return dN", "-", "only once"),
        ("function d = f(t, x)\nd = [2*x(1) -3*x(2)]';", "x(2)", "no rate"),
    ],
)
def test_what_cannot_be_followed_is_refused_at_its_place(text, marked, advice):
    found = mistake(text)
    assert (found[0], advice in found[1]) == (marked, True), found
