"""One step of a differential equation, written to a tape. Each method gives the change over the
step, and an estimate of that change's error."""

from collections.abc import Callable, Sequence

from coexist_core.custom.machine.tape import Tape

Nodes = Sequence[int]
Rates = Callable[[Nodes], Nodes]
"""The rates of change, once the variables have moved by the given amounts."""

# Cash & Karp's pair, of orders 5 and 4.
_EXPLICIT_STAGES = (
    (),
    (1 / 5,),
    (3 / 40, 9 / 40),
    (3 / 10, -9 / 10, 6 / 5),
    (-11 / 54, 5 / 2, -70 / 27, 35 / 27),
    (1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096),
)
_FIFTH = (37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771)
_FOURTH = (2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4)

# Hairer & Wanner's RODAS, of orders 4 and 3.
_GAMMA = 0.25
_LAST = (1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950)
_IMPLICIT_STAGES = (
    (),
    (1.544,),
    (0.9466785280815826, 0.2557011698983284),
    (3.314825187068521, 2.896124015972201, 0.9986419139977817),
    _LAST,
    (*_LAST, 1),
)
_COUPLINGS = (
    (),
    (-5.6688,),
    (-2.430093356833875, -0.2063599157091915),
    (-0.1073529058151375, -9.594562251023355, -20.47028614809616),
    (7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160),
    (
        *(8.083246795921522, -7.981132988064893, -31.52159432874371),
        *(16.31930543136231, -6.058818238834054),
    ),
)


def _combined(tape: Tape, weights: Sequence[float], moves: Sequence[Nodes], size: int) -> list[int]:
    return [tape.weighted_sum(weights, [move[i] for move in moves]) for i in range(size)]


def runge_kutta(tape: Tape, rates: Rates, length: int, size: int) -> tuple[Nodes, Nodes]:
    """Quick, but its steps can be no longer than the fastest process."""
    moves: list[Nodes] = []
    for weights in _EXPLICIT_STAGES:
        stage = rates(_combined(tape, weights, moves, size))
        moves.append([tape.multiply(rate, length) for rate in stage])
    gaps = [a - b for a, b in zip(_FIFTH, _FOURTH, strict=True)]
    return _combined(tape, _FIFTH, moves, size), _combined(tape, gaps, moves, size)


def _solver(tape: Tape, matrix: list[list[int]]) -> Callable[[Nodes], Nodes]:
    """Gaussian elimination. It needs no pivoting, since a step that it spoils is taken shorter."""
    size, inverses = len(matrix), []
    for j in range(size):
        inverses.append(tape.divide(tape.number(1), matrix[j][j]))
        for row in matrix[j + 1 :]:
            row[j] = tape.multiply(row[j], inverses[j])
            for k in range(j + 1, size):
                row[k] = tape.subtract(row[k], tape.multiply(row[j], matrix[j][k]))

    def solve(right: Nodes) -> Nodes:
        x = list(right)
        for i in range(size):
            for j in range(i):
                x[i] = tape.subtract(x[i], tape.multiply(matrix[i][j], x[j]))
        for i in reversed(range(size)):
            for j in range(i + 1, size):
                x[i] = tape.subtract(x[i], tape.multiply(matrix[i][j], x[j]))
            x[i] = tape.multiply(x[i], inverses[i])
        return x

    return solve


def rosenbrock(
    tape: Tape, rates: Rates, length: int, columns: Sequence[Nodes]
) -> tuple[Nodes, Nodes]:
    """For stiff equations too: a process that has settled does not hold its steps back.

    `columns` are those of the Jacobian.
    """
    size, per_length = len(columns), tape.divide(tape.number(1), length)
    diagonal, zero = tape.multiply(per_length, tape.number(1 / _GAMMA)), tape.number(0)
    matrix = [
        [tape.subtract(diagonal if i == j else zero, columns[j][i]) for j in range(size)]
        for i in range(size)
    ]
    solve, moves = _solver(tape, matrix), list[Nodes]()
    for weights, couplings in zip(_IMPLICIT_STAGES, _COUPLINGS, strict=True):
        moved, coupled = (_combined(tape, each, moves, size) for each in (weights, couplings))
        terms = zip(rates(moved), coupled, strict=True)
        moves.append(solve([tape.add(rate, tape.multiply(c, per_length)) for rate, c in terms]))
    return [tape.add(*pair) for pair in zip(moved, moves[-1], strict=True)], moves[-1]
