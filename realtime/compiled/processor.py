"""What the processor that kernels are compiled for can do."""

from llvmlite import binding
from numba import config


def _features() -> set[str]:
    """As Numba chooses them, so that NUMBA_CPU_FEATURES can stand in for another processor."""
    if config.CPU_FEATURES is not None:
        return set(config.CPU_FEATURES.split(","))
    try:
        return set(binding.get_host_cpu_features().flatten().split(",")) if config.ENABLE_AVX else set()
    except RuntimeError:  # LLVM cannot tell on every system
        return set()


_FEATURES = _features()
HAS_AVX, HAS_AVX2 = "+avx" in _FEATURES, "+avx2" in _FEATURES
# The first AVX-512 processors slow down for it, and cannot shuffle bytes across a register.
HAS_WIDE_REGISTERS = "+avx512vbmi" in _FEATURES
HAS_NARROW_AVX2 = HAS_AVX2 and not HAS_WIDE_REGISTERS  # a vector of floats then takes two registers
