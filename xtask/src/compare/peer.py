"""SciPy's dual_annealing or pycma's IPOP-CMA-ES, speaking the protocol of peer.rs."""

import math
import sys
import warnings
from collections.abc import Callable

try:
    import numpy as np

    if sys.argv[1] == "dual_annealing":
        from scipy.optimize import dual_annealing
    else:
        import cma
except ImportError as error:
    sys.exit(str(error))

Objective = Callable[[np.ndarray], float]


class RunOver(Exception):
    """The target is reached or the budget is spent."""


def read(count: int) -> np.ndarray:
    data = sys.stdin.buffer.read(8 * count)
    if len(data) < 8 * count:
        sys.exit()
    return np.frombuffer(data, dtype="<f8")


def write(numbers: np.ndarray) -> None:
    sys.stdout.buffer.write(np.asarray(numbers, dtype="<f8").tobytes())
    sys.stdout.buffer.flush()


def objective(x: np.ndarray) -> float:
    write(x)
    value = float(read(1)[0])
    if math.isnan(value):
        raise RunOver
    return value


def anneal(f: Objective, box: np.ndarray, rng: np.random.Generator) -> None:
    while True:
        dual_annealing(f, box, seed=rng)


def ipop(f: Objective, box: np.ndarray, rng: np.random.Generator) -> None:
    lower, upper = box.T
    size = 4 + int(3 * math.log(len(box)))
    while True:
        options = {
            "bounds": [list(lower), list(upper)],
            "popsize": size,
            "seed": int(rng.integers(1, 2**31)),
            "verbose": -9,
        }
        start = lower + (upper - lower) * rng.uniform(0.1, 0.9, len(box))
        strategy = cma.CMAEvolutionStrategy(start, 0.2 * max(upper - lower), options)
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, [f(x) for x in points])
        size *= 2


def main() -> None:
    warnings.simplefilter("ignore")
    method = anneal if sys.argv[1] == "dual_annealing" else ipop
    write(np.zeros(1))
    while True:
        seed, _, dimension = (int(number) for number in read(3))
        box = read(2 * dimension).reshape(-1, 2)
        try:
            method(objective, box, np.random.default_rng(seed))
        except RunOver:
            pass


main()
