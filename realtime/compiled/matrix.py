"""Small matrix products inside kernels. BLAS would load SciPy and start threads of its own."""

from realtime.compiled.jit import kernel
from realtime.support.arrays import Floats


@kernel
def add_product(matrix: Floats, rows: Floats, out: Floats) -> None:
    """out += matrix @ rows, in float32. Columns of `matrix` beyond the number of rows are ignored."""
    count, width = rows.shape
    for output in range(out.shape[0]):
        total, weights = out[output], matrix[output]
        for k in range(0, count - 3, 4):  # four rows a pass, so that arithmetic outweighs memory
            a, b, c, d = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
            of_a, of_b, of_c, of_d = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
            for i in range(width):
                total[i] += of_a * a[i] + of_b * b[i] + of_c * c[i] + of_d * d[i]
        for k in range(count - count % 4, count):
            row, weight = rows[k], weights[k]
            for i in range(width):
                total[i] += weight * row[i]
