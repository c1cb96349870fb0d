"""Small dense linear algebra on one thread. At these sizes, threads cost more than they gain."""

import numpy as np

from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled_fused, compiled_in_place


@compiled_in_place
def apply(transposed: Singles, vector: Floats, count: int, out: Floats | Singles) -> None:
    """out = matrix · vector, over `count` species. Both have three spare zero rows.

    The sums are made in the precision of `out`, which may be as long as a row of the matrix.
    """
    for i in range(len(out)):
        out[i] = 0
    for j in range(0, count, 4):
        a, b, c, d = np.uint64(j), np.uint64(j + 1), np.uint64(j + 2), np.uint64(j + 3)
        va, vb = out.dtype.type(vector[a]), out.dtype.type(vector[b])
        vc, vd = out.dtype.type(vector[c]), out.dtype.type(vector[d])
        for i in range(len(out)):
            first = va * transposed[a, i] + vb * transposed[b, i]
            out[i] += first + (vc * transposed[c, i] + vd * transposed[d, i])


@compiled_fused
def factorise(matrix: Floats, order: Ints, pivoting: bool) -> bool:
    """LU in place. Returns False at a zero pivot or, without pivoting, at any not above 0."""
    size = len(matrix)
    for k in range(size):
        order[k] = k
        for i in range(k + 1, size if pivoting else 0):
            if abs(matrix[i, k]) > abs(matrix[order[k], k]):
                order[k] = i
        for j in range(size if order[k] != k else 0):
            matrix[k, j], matrix[order[k], j] = matrix[order[k], j], matrix[k, j]
        if not (abs(matrix[k, k]) if pivoting else matrix[k, k]) > 1e-13:
            return False
        pivot_row = matrix[k, k + 1 :].copy()
        for i in range(k + 1, size):
            matrix[i, k] /= matrix[k, k]
            factor, row, first = matrix[i, k], np.uint64(i), np.uint64(k + 1)
            for j in range(len(pivot_row)):
                matrix[row, first + np.uint64(j)] -= factor * pivot_row[j]
    return True


@compiled_fused
def substitute(factors: Floats, order: Ints, vector: Floats) -> None:
    """Solve in place, with what `factorise` left."""
    size = len(factors)
    for k in range(size):
        vector[k], vector[order[k]] = vector[order[k]], vector[k]
    for i in range(size):
        total = vector[i]
        for j in range(i):
            total -= factors[i, j] * vector[j]
        vector[i] = total
    for i in range(size - 1, -1, -1):
        total = vector[i]
        for j in range(i + 1, size):
            total -= factors[i, j] * vector[j]
        vector[i] = total / factors[i, i]
