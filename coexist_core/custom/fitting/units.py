"""Each parameter's units, read from the equations, so that a fit needs no first guess."""

import numpy as np

from coexist_core.custom.machine.programs import Formulas
from coexist_core.custom.machine.tape import TIME, Op
from coexist_core.numerics.arrays import Floats


def natural_sizes(formulas: Formulas, densities: Floats, rate: float) -> Floats:
    """The size that each parameter has if the variables have these, and change at this rate.

    Terms that are added have the same units, and a function's argument has none. A node's units
    are a sum of powers of the parameters, the variables and time, so those rules are linear.
    """
    tape, count, size = formulas.tape, formulas.parameters, formulas.size
    powers, rules, units = np.eye(count + size + 1), [], dict[int, Floats]()
    none, time = np.zeros(len(powers)), powers[-1] * (not formulas.discrete)
    inputs = {TIME: time, **{i: powers[count + i] for i in range(size)}}
    inputs |= {formulas.rows.parameters + i: powers[i] for i in range(count)}
    for node in tape.needed(formulas.outputs):
        op, given, value = tape.nodes[node]
        if not given:
            units[node] = inputs.get(int(value), none) if op == Op.INPUT else none
        elif op in (Op.MUL, Op.DIV):
            units[node] = units[given[0]] + (1 if op == Op.MUL else -1) * units[given[1]]
        elif op in (Op.POW, Op.SQRT):
            units[node] = units[given[0]] * (0.5 if op == Op.SQRT else tape.value(given[1]) or 1)
            rules += [units[each] for each in given[1:]]
        elif op in (Op.ADD, Op.SUB, Op.MIN, Op.MAX, Op.IF_POSITIVE):
            terms = [units[each] for each in given[-2:] if tape.value(each) != 0] or [none]
            units[node] = terms[0]
            rules.append(terms[0] - terms[-1])
        else:
            units[node] = none
            rules.append(units[given[0]])
    rules += [units[node] - powers[count + i] + time for i, node in enumerate(formulas.outputs)]
    matrix = np.array(rules)
    exponents = np.linalg.lstsq(matrix[:, :count], -matrix[:, count:], rcond=None)[0]
    return np.asarray(np.exp(exponents @ np.log([*densities, 1 / rate])))
