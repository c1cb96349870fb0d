"""Noisy runs, one to a lane, in the main page's environment.

    E_t = τ E_t−1 + sqrt(1 − τ²) Z_t        corr(Z_1, Z_2) = r

In continuous time E is held for a spell, and all the lanes share one adaptive step length.
"""

import math
from typing import Final, NamedTuple

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.custom.machine.interpreter import CALL_NANOSECONDS, Code, Registers, execute
from coexist_core.custom.machine.tape import Program
from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled_fused, compiled_part

SETTINGS: Final = ("r", "tau", "years", "spell")
R, TAU, YEARS, SPELL = range(len(SETTINGS))
EITHER, FIRST, SECOND, UNDEFINED, STIFF = range(5)
"""What is counted in each cell."""

_TOLERANCE = np.float32(1e-3)
_LOOSE = np.float32(1e-3 / 40)
_NONE, _NEVER = np.float32(0), np.float32(np.inf)
_NOT_BEGUN = -1


class Batch(NamedTuple):
    table: Floats
    """[cell]: the settings, then the starts, then the parameters."""
    thresholds: Floats
    """[cell, variable]: below which it is lost. It is 0 for one that cannot be."""
    stages: Ints
    """For a stage of a species that has several: all of them, as bits. They are lost together."""
    normals: Singles
    lanes: int
    most_steps: float
    """For a spell, on average."""


@compiled_part
def _take(
    m: Registers, sources: Code, lost_at: Registers, batch: Batch, cell: int, own: Registers
) -> None:
    """Move the densities to their rows, and set those that are lost at the time own[6] to 0."""
    size, time, most = len(lost_at), own[6], own[1]
    for i in range(size):
        is_alone = batch.thresholds[cell, i] > 0 and not batch.stages[i]
        own[0], own[2] = batch.thresholds[cell, i] * is_alone, time if is_alone else np.inf
        source, least, when = sources[i], own[0], own[2]
        for lane in range(batch.lanes):
            x, before = m[source, lane], lost_at[i, lane]
            m[i, lane] = _NONE if x < least else most if x > most else x
            lost_at[i, lane] = when if (x < least) & (when < before) else before
    for i in range(size):
        for lane in range(batch.lanes if batch.stages[i] else 0):
            lost = True
            for j in range(size):
                lost &= m[j, lane] < batch.thresholds[cell, j] or not batch.stages[i] >> j & 1
            if lost:
                m[i, lane], lost_at[i, lane] = _NONE, min(time, lost_at[i, lane])


@compiled_part
def _count(m: Registers, lost_at: Registers, lanes: int, counts: Ints) -> None:
    size = len(lost_at)
    for lane in range(lanes):
        lost, defined = False, True
        for i in range(size):
            lost |= lost_at[i, lane] < _NEVER
            defined &= m[i, lane] < _NEVER
        counts[EITHER] += lost
        counts[UNDEFINED] += not defined
        counts[FIRST] += lost_at[0, lane] < _NEVER
        counts[SECOND] += size > 1 and lost_at[1, lane] < _NEVER


@compiled_fused
def _simulate(
    code: Code,
    outputs: Code,
    m: Registers,
    lost_at: Registers,
    batch: Batch,
    counts: Ints,
    record: Floats,
    progress: tuple[int, int, float, float, float],
    allowance: int,
) -> tuple[int, int, float, float, float]:
    """Take up to `allowance` steps, and return the progress from which to go on.

    That is the cell, its spells begun, the share of the last that is left, the share that a step
    takes, and the steps that the cell has left.
    """
    size, normals, lanes = len(lost_at), batch.normals, batch.lanes
    flows, e1, e2 = len(outputs) > size, np.uint32(size + 1), np.uint32(size + 2)
    cell, spell, left, share, steps = progress
    # Numbers pass through here to take the registers' precision.
    own, in_place = np.empty(7, m.dtype), np.arange(size).astype(np.uint32)
    own[1] = 1e100
    while cell < len(batch.table) and allowance > 0:
        row = batch.table[cell]
        spells = math.ceil(row[YEARS] / row[SPELL] - 1e-9)
        sources, is_taken = outputs, False
        if spell == _NOT_BEGUN:
            spell, left, share, steps = 0, 0.0, 1.0, batch.most_steps * (spells + 4)
            for i in range(len(row) - SPELL - 1):
                own[2] = row[SPELL + 1 + i]
                value, target = own[2], np.uint32(i if i < size else i + 3)
                for lane in range(lanes):
                    m[target, lane] = value
                    if i < size:
                        lost_at[i, lane] = _NEVER
            sources, is_taken = in_place, True
        else:
            if left <= 0:
                r, tau = row[R], row[TAU] if spell else 0.0
                fresh = math.sqrt(1 - tau * tau)
                own[2], own[3], own[4], own[5] = tau, fresh, fresh * r, fresh * math.sqrt(1 - r * r)
                kept, new, shared, apart = own[2], own[3], own[4], own[5]
                for lane in range(lanes):
                    z1, z2 = normals[spell, 0, lane], normals[spell, 1, lane]
                    m[e1, lane] = kept * m[e1, lane] + new * z1
                    m[e2, lane] = kept * m[e2, lane] + (shared * z1 + apart * z2)
                spell, left = spell + 1, 1.0
            taken, refused, tight = min(share, left), 0, 0
            own[2] = taken * row[YEARS] / spells
            own[3] = (spell - left) * row[YEARS] / spells
            length, time, now = own[2], own[3], np.uint32(len(row) - SPELL + 2)
            for lane in range(lanes):
                m[size, lane], m[now, lane] = length, time
            execute(code, m, lanes)
            if flows:
                errors = outputs[size]
                is_cut_short = m[outputs[-1], 0] < length
                taken *= m[outputs[-1], 0] / length if is_cut_short else 1.0
                for lane in range(lanes):
                    refused += not m[errors, lane] <= _TOLERANCE
                    tight += m[errors, lane] > _LOOSE
                share = (
                    taken / 2
                    if refused
                    else share
                    if tight or is_cut_short
                    else min(2 * share, 1.0)
                )
                steps = steps - 1 if share > 1e-12 else -1.0
            allowance, is_taken = allowance - 1, not refused
            left -= taken * is_taken
        if is_taken:
            own[6] = spell * row[YEARS] / spells
            _take(m, sources, lost_at, batch, cell, own)
        for i in range(size if len(record) else 0):
            for lane in range(record.shape[2]):
                record[spell, i, lane] = m[i, lane]
        if steps < 0 or (spell == spells and left <= 0):
            _count(m, lost_at, lanes, counts[cell])
            counts[cell, STIFF] += steps < 0
            cell, spell = cell + 1, _NOT_BEGUN
    return cell, spell, left, share, steps


def simulate(program: Program, batch: Batch, kind: type, record: Floats) -> tuple[Ints, Floats]:
    """Each cell's counts, and the last one's times of loss, [variable, lane].

    Unless it is empty, `record` gets [spell, variable, lane].
    """
    m, counts = program.registers(batch.lanes, kind), np.zeros((len(batch.table), 5), np.int64)
    lost_at: Floats = np.full((len(batch.stages), m.shape[1]), np.inf, kind)
    each = batch.lanes * (program.nanoseconds + 2) + 5 * len(program.code)
    progress, allowance = (0, _NOT_BEGUN, 0.0, 0.0, 0.0), int(CALL_NANOSECONDS / each) + 1
    while progress[0] < len(batch.table):
        deadline.check_and_pause()
        progress = _simulate(
            program.code, program.outputs, m, lost_at, batch, counts, record, progress, allowance
        )
    return counts, lost_at[:, : batch.lanes]
