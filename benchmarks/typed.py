"""Typed models: their speed, their memory, and their agreement with the built-in ones.

python -m benchmarks.typed [heatmap] [first] [drag] [memory] [agreement] [mechanisms]
"""

import asyncio
import statistics
import sys
import time
from typing import Any

import numpy as np
import psutil
from playwright.async_api import async_playwright

from benchmarks import heatmap as plain
from benchmarks.drag import Setting, drag
from benchmarks.harness import (
    LAPTOP,
    chromium,
    launch_options,
    machine,
    report,
    running,
    seconds,
    settle,
)
from coexist_core import MODELS, Scenario, custom, mortality, rarity_cost, self_limitation
from coexist_core.analyses.model import Model
from coexist_core.custom.gallery import COMPETITION
from coexist_core.two_species.typed import as_typed

MAIN = """\
N1(t+1) = N1 λ exp(σ E1) N1/(N1 + b N2)/(1 + N1 + α N2)
N2(t+1) = N2 λ exp(σ E2) N2/(N2 + b N1)/(1 + N2 + α N1)
λ = 100; b = 0.25; α = 0.2; σ = 0.3 [0, 1.5]"""
_ORIGIN = 1e-50
"""Below this total, a point is the origin as seen from some direction."""
_PAINTED = """text => new Promise((done, fail) => {
  setTimeout(() => fail(new Error("The portrait did not change.")), 10000);
  const [box, panel] = ["textarea", "[data-panel=phase-plane]"].map(s => document.querySelector(s));
  const began = performance.now();
  const painted = () => requestAnimationFrame(() => done(performance.now() - began));
  const label = {subtree: true, attributeFilter: ["aria-label"]};
  new MutationObserver(painted).observe(panel, label);
  box.value = text;
  box.dispatchEvent(new Event("input"));
})"""


def typed(scenario: Scenario, model: Any = None) -> Scenario:
    model = model or MODELS[scenario.schema.model]
    return custom.MODEL.scenario(**as_typed(model.solver, scenario))


def random_scenario(model: Model, random: np.random.Generator) -> Scenario:
    """Over the sliders' ranges, with a third of the interference and survival at 0."""

    def some(high: float) -> float:
        return random.uniform(0, high) * (random.random() > 1 / 3)

    values: dict[str, float] = {f"b{i}": some(0.4) for i in (1, 2)}
    values |= {name: random.uniform(0, 1.2) for name in ("alpha12", "alpha21")}
    if model is mortality.MODEL:
        values |= {"d": random.random(), "s": 10 ** random.uniform(-2, 4), "delta": some(1)}
    else:
        for i in (1, 2):
            values[f"lambda{i}"], values[f"survival{i}"] = 10 ** random.uniform(0.3, 2.5), some(0.9)
            values[f"alpha{i}{i}"] = random.uniform(0.3, 2)
    return model.scenario(**{k: v for k, v in values.items() if k in model.schema.fields})


def mismatch(model: Model, scenario: Scenario) -> str:
    """The link, if its outcome or any equilibrium is different when it is typed."""
    ours, theirs = custom.equilibria(typed(scenario, model)), model.analysis("equilibria")(scenario)
    one, other = (
        np.array(
            [(e.n1, e.n2, e.stable) for e in states.equilibria if e.n1 + e.n2 > _ORIGIN]
        ).reshape(-1, 3)
        for states in (ours, theirs)
    )
    same = one.shape == other.shape and np.allclose(one, other, rtol=1e-6, atol=0)
    return "" if same and ours.outcome == theirs.outcome else model.link(scenario)


def agreement(count: int = 1000) -> bool:
    met = True
    for model in (rarity_cost.MODEL, mortality.MODEL, self_limitation.MODEL):
        random = np.random.default_rng(1)
        links = [
            link for _ in range(count) if (link := mismatch(model, random_scenario(model, random)))
        ]
        print(*links[:5], sep="\n")
        name = f"{model.id}: scenarios of {count:,} that differ"
        met &= report(name, str(len(links)), "0", not links)
    return met


def heatmap() -> bool:
    scenario = custom.MODEL.scenario(
        eq=MAIN, runs=plain.RUNS, years=plain.YEARS, map_size=plain.SIZE
    )
    ours, start = custom.extinction_map(scenario), custom.extinction(scenario).n1
    maps = []
    slow = seconds(lambda _: maps.append(plain.baseline(ours.x, ours.y, start)), 1)
    fast = seconds(lambda repeat: custom.extinction_map(scenario, seed=100 + repeat), 7)
    difference = float(np.abs(maps[0] - ours.p_loss).mean())
    report("The heatmap in NumPy, and typed", f"{slow:.2f}, {fast:.3f} s")
    agree = report("Mean difference", f"{difference:.4f}", "< 0.01", difference < 0.01)
    return report("Speed-up", f"{slow / fast:.0f}×", "≥ 15×", slow / fast >= 15) and agree


def first() -> bool:
    """From pasting a text that the server has never seen, to its portrait on the screen."""
    with running() as address, chromium() as browser:
        page, times = browser.new_page(viewport=LAPTOP), []
        page.goto(f"{address}/custom")
        for power in range(1, 8):
            settle(page)
            change = f"(N1 + α12 N2)^0.9{power}{time.time_ns() % 1000}"
            times.append(page.evaluate(_PAINTED, COMPETITION.replace("(N1 + α12 N2)", change)))
    median = statistics.median(times)
    return report("A new text's first portrait", f"{median:.0f} ms", "≤ 300", median <= 300)


async def _drags(address: str) -> list[float]:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**launch_options())
        cases = ("/", "b2"), ("/custom", "p_K1")
        return [
            (await drag(browser, address + path, Setting(), name)).slowest for path, name in cases
        ]


def dragging() -> bool:
    with running(environment={"COEXIST_CACHE_MB": "0"}) as address:
        built_in, ours = asyncio.run(_drags(address))
    report("Repaints a second: main page, Lotka–Volterra", f"{built_in:.1f}, {ours:.1f}")
    return report("Their ratio", f"{ours / built_in:.2f}", "≥ 0.67", ours >= built_in * 2 / 3)


def memory(count: int = 10_000) -> bool:
    from app import server

    client, sizes = server.test_client(), []
    for number in range(count):
        text = f"dN{number}/dt = r N{number} (1 - N{number}/{number + 1})"
        query = {"link": f"eq={text.replace('=', '%3D')}", "draw": "verdict:"}
        assert client.get("/_live/custom/state", query_string=query).status_code == 200
        if number + 1 in (count // 5, count):
            sizes.append(psutil.Process().memory_info().rss / 1e6)
    name = f"Growth from {count // 5:,} different models to {count:,}"
    return report(name, f"{sizes[1] - sizes[0]:.1f} MB", "< 5%", sizes[1] < 1.05 * sizes[0])


def _plain_lottery(years: int) -> float:
    """Both invaders' five parts by a loop over the years, and the larger standard error."""
    random, errors = np.random.default_rng(1), []
    births = np.exp(random.standard_normal((years, 2))) * (1.1, 1)
    for invader in (0, 1):
        shares, crowding = np.eye(2)[1 - invader], np.empty((years, 1))
        for year in range(years):
            crowding[year] = births[year] @ shares / 0.2
            shares = shares * (0.8 + births[year] / crowding[year])
        usual, level, shuffled = births.mean(axis=0), crowding.mean(), random.permutation(births)
        cases = (usual, level), (births, level), (usual, crowding), (shuffled, crowding)
        edges = [np.diff(np.log(0.8 + e / c)) for e, c in (*cases, (births, crowding))]
        errors.append(edges[-1].std() / years**0.5)
    return float(max(errors))


def mechanisms() -> bool:
    """The loop gets just enough years for a standard error of 0.002. Each repeat has a new β."""
    lottery = custom.MODEL.preset("lottery")
    error = max(custom.mechanisms(lottery).errors.values())
    years = int(20_000 * (_plain_lottery(20_000) / 0.002) ** 2)
    ours = seconds(lambda i: custom.mechanisms(lottery, p_β=1.1 + 1e-6 * (i + 1), seed=i + 2), 7)
    ratio = seconds(lambda _: _plain_lottery(years), 3) / ours
    report("Standard error of the lottery's rates", f"{error:.4f}", "≤ 0.002", error <= 0.002)
    return report("Its mechanisms, against a NumPy loop", f"{ratio:.1f}×", "≥ 10×", ratio >= 10)


def main() -> int:
    parts: dict[str, Any] = {"heatmap": heatmap, "first": first, "drag": dragging}
    parts |= {"memory": memory, "agreement": agreement, "mechanisms": mechanisms}
    print(machine())
    results = [parts[name]() for name in sys.argv[1:] or parts]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
