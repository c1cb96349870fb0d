"""Seeded scenarios. Every second one is aimed at a place where a verdict is likely to go wrong."""

from typing import Any

import numpy as np
from numpy.random import Generator

from coexist_core import MODELS, Scenario, mortality, rarity_cost

Values = dict[str, Any]
AUDITED = ("rarity-cost", "self-limitation", "mortality")


def _log(random: Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _near(random: Generator, value: float) -> float:
    return value * (1 + float(random.choice((-1, 1))) * _log(random, 1e-5, 0.05))


def _maybe(random: Generator, chance: float, high: float) -> float:
    return random.uniform(0, high) * (random.random() < chance)


def _noise(random: Generator, chance: float, high: float) -> Values:
    on = random.random() < chance
    sigmas = {f"sigma{i}": random.uniform(0.05, high) * on for i in (1, 2)}
    return sigmas | {"r": random.uniform(-1, 1), "runs": 128, "seed": int(random.integers(2**31))}


def _rarity_cost(random: Generator, aim: str) -> Values:
    p = _noise(random, 0.5, 1.2) | {"years": 30, "tau": _maybe(random, 0.5, 0.9)}
    for i, j in ((1, 2), (2, 1)):
        p[f"lambda{i}"], p[f"b{i}"] = _log(random, 3, 300), _maybe(random, 0.85, 1) ** 2
        p[f"alpha{i}{i}"], p[f"alpha{i}{j}"] = (
            random.uniform(0.2, 2),
            _maybe(random, 0.95, 1.3) ** 2,
        )
        p[f"survival{i}"] = _maybe(random, 0.3, 0.95)
    p["poisson"] = random.random() < 0.05
    p["overlays"] = ("invasibility",) * (random.random() < 0.01)
    if random.random() < 0.2:
        p["n1"], p["n2"] = _log(random, 1, 300), _log(random, 1, 300)
    if aim == "unequal survival":
        p["survival1"], p["survival2"] = random.permutation([random.uniform(0.5, 0.98), 0])
        lifetime = _log(random, 5, 300)
        p |= {f"lambda{i}": lifetime * (1 - p[f"survival{i}"]) for i in (1, 2)}
    elif aim == "cannot live alone":
        i = int(random.integers(1, 3))
        p[f"lambda{i}"] = (1 - p[f"survival{i}"]) * random.choice(
            [random.random(), _near(random, 1)]
        )
    elif aim == "pitchfork":
        b, fecundity = random.uniform(0.02, 0.9), _log(random, 10, 300)
        rho = (fecundity * (1 - b) - (1 + b) ** 2) / (fecundity * (1 + 3 * b) - (1 + b) ** 2)
        p |= {"lambda1": _near(random, fecundity), "lambda2": fecundity, "b2": b}
        p |= {"alpha11": 1, "alpha22": 1, "survival": 0, "alpha": _near(random, abs(rho))}
        if random.random() < 0.5:
            p |= {"lambda1": fecundity, "b1": b}
    elif aim == "fold":
        p |= {"lambda2": p["lambda1"] * _log(random, 0.7, 1.4), "rho": random.uniform(0, 0.5)}
        edge = rarity_cost.tipping_point(rarity_cost.MODEL.scenario(**p)).value
        p["b1"] = p["b1"] if np.isnan(edge) else _near(random, edge)
    return p


def _self_limitation(random: Generator, aim: str) -> Values:
    p: Values = {"seed": int(random.integers(2**31))}
    for i, j in ((1, 2), (2, 1)):
        p[f"lambda{i}"], p[f"n{i}"] = random.uniform(2, 25), int(random.integers(1, 30))
        p[f"alpha{i}{i}"], p[f"alpha{i}{j}"] = random.uniform(0.6, 3), _maybe(random, 0.95, 2.5)
    if aim == "cannot live alone":
        p[f"lambda{random.integers(1, 3)}"] = random.choice([random.random(), _near(random, 1), 1])
    elif aim == "edge of invasion":
        p["alpha12"] = _near(random, p["alpha22"] * (p["lambda1"] - 1) / (p["lambda2"] - 1))
    elif aim == "priority effect":
        p["alpha12"] = p["alpha22"] * (p["lambda1"] - 1) / (p["lambda2"] - 1) * _log(random, 1, 3)
        p["alpha21"] = p["alpha11"] * (p["lambda2"] - 1) / (p["lambda1"] - 1) * _log(random, 1, 3)
    return p


def _mortality(random: Generator, aim: str) -> Values:
    p = _noise(random, 0.15, 0.8) | {"time": 20, "threshold": _log(random, 1e-3, 0.05)}
    p |= {"d": random.random(), "s": _log(random, 0.01, 1e4), "delta": _maybe(random, 0.6, 1)}
    p |= {name: _maybe(random, 0.85, 1.2) for name in ("alpha12", "alpha21")}
    p |= {name: _maybe(random, 0.4, 0.7) ** 2 for name in ("b1", "b2")}
    p["shape"] = "linear" if random.random() < 0.25 else "hyperbolic"
    p["gamma"] = random.choice([1, 1, 0, random.uniform(0.2, 1), random.uniform(1, 5)])
    if aim == "kink":
        alpha = random.uniform(0.05, 1)
        p |= {"shape": "linear", "alpha": alpha, "s": _near(random, 1 + alpha)}
        if random.random() < 0.5:
            p |= {"b1": 0, "b2": 0}
    elif aim == "cannot live alone":
        p |= {random.choice(["d", "delta"]): 1, "s": _log(random, 0.1, 100)}
    elif aim in ("pitchfork", "fold"):
        if aim == "pitchfork":
            p |= {"alpha": random.uniform(0.05, 1), "delta": 0, "b": _maybe(random, 0.3, 0.2)}
        changes = mortality.bifurcation(mortality.MODEL.scenario(**p)).changes
        if changes:
            p["s"] = _near(random, changes[random.integers(len(changes))].value)
    return p


_DRAWS = {
    "rarity-cost": (_rarity_cost, ("fold", "pitchfork", "unequal survival", "cannot live alone")),
    "self-limitation": (
        _self_limitation,
        ("edge of invasion", "priority effect", "cannot live alone"),
    ),
    "mortality": (_mortality, ("kink", "fold", "pitchfork", "cannot live alone")),
}


def draw(seed: int, number: int) -> tuple[Scenario, Generator]:
    """One scenario, and the stream from which its simulations go on drawing."""
    random, model = np.random.default_rng([seed, number]), AUDITED[number % 3]
    values, aims = _DRAWS[model]
    aim = aims[number // 6 % len(aims)] if number % 2 else ""
    return MODELS[model].scenario(**values(random, aim)), random
