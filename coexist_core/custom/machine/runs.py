"""Noisy runs, one to a lane, in the main page's environment.

    E_t = τ E_t−1 + sqrt(1 − τ²) Z_t        corr(Z_1, Z_2) = r

In continuous time E is held for a spell, and all the lanes share one adaptive step length.
"""

import math
from typing import Final

import numpy as np

from coexist_core.custom.machine.interpreter import Code, Registers, execute
from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled_fused

SETTINGS: Final = ("r", "tau", "threshold", "years", "spell")
"""A row of a plan holds these, then the starts, then the parameters."""
R, TAU, THRESHOLD, YEARS, SPELL = range(len(SETTINGS))
EITHER, FIRST, SECOND, UNDEFINED, STIFF = range(5)
"""What is counted in each cell."""

_TOLERANCE = np.float32(1e-3)
_LOOSE = np.float32(1e-3 / 40)
_NONE, _NEVER = np.float32(0), np.float32(np.inf)


@compiled_fused
def simulate(
    code: Code,
    outputs: Code,
    m: Registers,
    lost_at: Registers,
    plan: Floats,
    normals: Singles,
    lanes: int,
    most_steps: float,
    counts: Ints,
    record: Floats,
) -> None:
    """Add each cell's runs to `counts`. A spell may take `most_steps` steps, on average.

    `lost_at` is [variable, lane], and is left with the last cell's times of loss. Unless it is
    empty, `record` gets [spell, variable, lane].
    """
    size = len(lost_at)
    flows, e1, e2 = len(outputs) > size, np.uint32(size + 1), np.uint32(size + 2)
    # Numbers pass through here to take the registers' precision.
    own = np.empty(7, m.dtype)
    for cell in range(len(plan)):
        row = plan[cell]
        r, tau = row[R], row[TAU]
        spells = math.ceil(row[YEARS] / row[SPELL] - 1e-9)
        own[0], own[1] = row[THRESHOLD], 1e100
        least, most, share, steps = own[0], own[1], 1.0, most_steps * (spells + 4)
        for i in range(len(row) - SPELL - 1):
            own[2] = row[SPELL + 1 + i]
            value, target = own[2], np.uint32(i if i < size else i + 3)
            lost = i < size and value < least
            for lane in range(lanes):
                m[target, lane] = _NONE if lost else value
                if i < size:
                    lost_at[i, lane] = _NONE if lost else _NEVER
        for spell in range(spells + 1):
            for i in range(size if len(record) else 0):
                for lane in range(record.shape[2]):
                    record[spell, i, lane] = m[i, lane]
            if spell == spells or steps < 0:
                break
            fresh = math.sqrt(1 - tau * tau) if spell else 1.0
            own[2], own[3] = tau if spell else 0.0, fresh
            own[4], own[5] = fresh * r, fresh * math.sqrt(1 - r * r)
            own[6] = (spell + 1) * row[YEARS] / spells
            kept, new, shared, apart, time = own[2], own[3], own[4], own[5], own[6]
            for lane in range(lanes):
                z1, z2 = normals[spell, 0, lane], normals[spell, 1, lane]
                m[e1, lane] = kept * m[e1, lane] + new * z1
                m[e2, lane] = kept * m[e2, lane] + (shared * z1 + apart * z2)
            left = 1.0
            while left > 0 and steps >= 0:
                taken = min(share, left)
                own[2] = taken * row[YEARS] / spells
                length, refused, tight = own[2], 0, 0
                for lane in range(lanes if flows else 0):
                    m[size, lane] = length
                execute(code, m, lanes)
                if flows:
                    errors = outputs[size]
                    for lane in range(lanes):
                        refused += not m[errors, lane] <= _TOLERANCE
                        tight += m[errors, lane] > _LOOSE
                    share = taken / 2 if refused else share if tight else min(2 * share, 1.0)
                    steps = steps - 1 if share > 1e-12 else -1.0
                if not refused:
                    left -= taken
                    for i in range(size):
                        source = outputs[i]
                        for lane in range(lanes):
                            x, before = m[source, lane], lost_at[i, lane]
                            m[i, lane] = _NONE if x < least else most if x > most else x
                            lost_at[i, lane] = time if (x < least) & (time < before) else before
        either, first, second, undefined = 0, 0, 0, 0
        for lane in range(lanes):
            lost, defined = False, True
            for i in range(size):
                lost |= lost_at[i, lane] < _NEVER
                defined &= m[i, lane] < _NEVER
            either, undefined = either + lost, undefined + (not defined)
            first += lost_at[0, lane] < _NEVER
            second += size > 1 and lost_at[1, lane] < _NEVER
        for kind, count in enumerate((either, first, second, undefined, int(steps < 0))):
            counts[cell, kind] += count
