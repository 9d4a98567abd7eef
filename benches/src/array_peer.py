"""`array_peer.py LIBRARY LAW PARAMETER`: times MKL or NumPy on arrays of 65,536 values.

For each line of input, which gives a time in seconds, it fills arrays that long and prints the
nanoseconds per value. It uses whichever of the library's generators is fastest for the law.
"""

import sys
import time
from collections.abc import Callable

SIZE = 65_536
Fill = Callable[[], object]


def mkl(generator: str, law: str, parameter: float) -> Fill:
    import mkl_random

    rng = mkl_random.RandomState(1, brng=generator)
    return {
        "words": lambda: rng.bytes(8 * SIZE),
        "uniform": lambda: rng.random_sample(SIZE),
        "normal": lambda: rng.standard_normal(SIZE, method="ICDF"),
        "gamma": lambda: rng.standard_gamma(parameter, SIZE),
        "student": lambda: rng.standard_t(parameter, SIZE),
    }[law]


def numpy(generator: str, law: str, parameter: float) -> Fill:
    import numpy as np

    rng, out = np.random.Generator(getattr(np.random, generator)(1)), np.empty(SIZE)
    return {
        "uniform": lambda: rng.random(out=out),
        "normal": lambda: rng.standard_normal(out=out),
        "gamma": lambda: rng.standard_gamma(parameter, out=out),
        "student": lambda: rng.standard_t(parameter, SIZE),
    }[law]


# MKL's 31-bit generators give no full words, and no uniforms fit for doubles.
LIBRARIES = {
    "MKL": (mkl, ["SFMT19937", "ARS5", "MCG59", "MT19937"]),
    "NumPy": (numpy, ["SFC64", "PCG64"]),
}


def nanoseconds(fill: Fill, seconds: float) -> float:
    start, values = time.perf_counter(), 0
    while values == 0 or time.perf_counter() - start < seconds:
        fill()
        values += SIZE
    return 1e9 * (time.perf_counter() - start) / values


def main() -> None:
    library, law, parameter = sys.argv[1:]
    make, generators = LIBRARIES[library]
    try:
        fills = [make(generator, law, float(parameter)) for generator in generators]
    except ImportError:
        return
    fastest = min(fills, key=lambda fill: min(nanoseconds(fill, 0) for _ in range(15)))
    for line in sys.stdin:
        print(nanoseconds(fastest, float(line)), flush=True)


main()
