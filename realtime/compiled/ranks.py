"""Order statistics for kernels. Numba's own are slow to compile."""

from realtime.compiled.jit import kernel
from realtime.support.arrays import Floats


@kernel
def ranked(values: Floats, rank: int) -> float:
    """The value that would be at this place if they were sorted. It reorders them."""
    low, high = 0, len(values)
    while True:
        pivot, less, same = values[(low + high) // 2], low, 0
        for i in range(low, high):  # with no branch to mispredict
            value = values[i]
            values[i], values[less] = values[less], value
            less, same = less + (value < pivot), same + (value == pivot)
        if rank < less:
            high = less
        elif rank < less + same or same == 0:
            return pivot
        else:
            low = less
            for i in range(less, high):
                value = values[i]
                values[i], values[low] = values[low], value
                low += value == pivot


@kernel
def median(values: Floats) -> float:
    """The upper of the middle two, if there are two."""
    return ranked(values.copy(), len(values) // 2)
