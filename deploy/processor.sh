# Numba uses a compiled kernel only on the processor that it was compiled for, and an image seldom
# runs where it was built. So name a family of processors, where this one belongs to it.
if [ "$(uname -m)" = aarch64 ]; then
    export NUMBA_CPU_NAME=generic NUMBA_CPU_FEATURES=
elif grep -qsw avx2 /proc/cpuinfo && grep -qsw fma /proc/cpuinfo && grep -qsw bmi2 /proc/cpuinfo; then
    export NUMBA_CPU_NAME=x86-64-v3 NUMBA_CPU_FEATURES=
fi
