"""What takes the place of Numba, orjson and SciPy, none of which has a WebAssembly wheel."""
