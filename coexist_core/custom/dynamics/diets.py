"""Which variables are consumers, and which are their resources.

It takes no kernel, so that a text's schema can offer the panels that apply to it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coexist_core.custom.language.system import System
from coexist_core.custom.machine.clock import SOME_TIME
from coexist_core.numerics.arrays import Floats


@dataclass(frozen=True)
class Diets:
    """Variables by their positions."""

    species: tuple[int, ...]
    """Those of one stage."""
    compete: bool
    """Whether they seem to have niches: they are consumers, or each harms each other and
    has a finite growth rate on its own."""
    consumers: tuple[int, ...] = ()
    """They grow on one or two resources, feel nothing else, and are all the other variables."""
    resources: tuple[int, ...] = ()
    supplies: tuple[str, ...] = ()
    """The parameters at which the resources rest without consumers, if each has one."""

    @property
    def food(self) -> tuple[int, ...]:
        """The resources that rivals share. Such a one is not itself a rival, even if it lives."""
        return self.resources if len(self.consumers) > 1 else ()


@lru_cache(maxsize=64)
def diets_of(system: System) -> Diets:
    formulas, random = system.formulas, np.random.default_rng(5)
    size, one = formulas.size, np.eye(formulas.size)[:, None]
    row = [(each.value or 0.5) * random.uniform(0.6, 0.95) for each in system.constants]

    def changes(states: Floats) -> Floats:
        values = formulas.tape.work_out(formulas.outputs, [*states.T, 0, 0, 0, *row, SOME_TIME])
        after = [np.broadcast_to(values[node], states.T.shape[1:]) for node in formulas.outputs]
        return np.asarray(np.array(after).T - states * formulas.discrete)

    states = 10 ** (np.linspace(-4, 4, 24)[:, None] + random.uniform(-1, 1, (24, size)))
    with np.errstate(all="ignore"):
        stays = ~np.diagonal((np.abs(changes(states * (1 - one))) > 0).any(axis=1))
        growth, more = changes(states) / states, states * (1 + one)
        effects = (changes(more) / more - growth) / (np.abs(growth) + formulas.discrete)
        is_bounded = (np.abs(changes(1e-20 * states)) < 1e-10 * states)[:, stays].all()
    feels, gains = (np.abs(effects) > 1e-7).any(axis=1), (effects > 1e-7).any(axis=1)
    eats = stays & gains.any(axis=0) & ~feels.diagonal()
    species, consumers, resources = (
        tuple(np.flatnonzero(x).tolist()) for x in (stays, eats, ~eats)
    )
    is_eaten = gains[~eats][:, eats].any(axis=1).all()
    if formulas.forced or not (is_eaten and len(resources) in (1, 2)) or feels[eats][:, eats].any():
        harms = (feels & ~gains)[np.ix_(stays, stays)] | np.eye(len(species), dtype=bool)
        return Diets(species, bool(is_bounded and harms.all()))
    supplies = []
    for resource in resources:
        tried = np.tile(states[12] * ~eats, (2, len(row), 1))
        tried[..., resource] = np.outer((1, 1.1), row)
        at, beside = np.abs(changes(tried)[..., resource])
        supplies += [system.fields[i] for i in np.flatnonzero(at < 1e-9 * beside)[:1]]
    return Diets(
        species, True, consumers, resources, tuple(supplies) * (len({*supplies}) == len(resources))
    )
