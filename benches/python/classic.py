"""The 17 classic problems of `testfns::suite`, as people write them in NumPy."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = Callable[[Array], float]

HARTMANN_WEIGHTS = np.array([1, 1.2, 3, 3.2])
HARTMANN_SCALES = np.array(
    [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ]
)
HARTMANN_CENTERS = 1e-4 * np.array(
    [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
)
SHEKEL_CENTERS = np.tile(
    [[4, 4], [1, 1], [8, 8], [6, 6], [3, 7], [2, 9], [5, 5], [8, 1], [6, 2], [7, 3.6]], 2
)
SHEKEL_CENTERS[6, 2:] = 3
SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
ATOM_PAIRS = np.triu_indices(7, 1)
DCT = np.sqrt(0.2) * np.cos(np.pi * np.outer(np.arange(10), np.arange(10) + 0.5) / 10)
DCT[0] /= np.sqrt(2)


@dataclass
class Problem:
    name: str
    function: Function
    bounds: list[tuple[float, float]]
    minimum: float


def rastrigin(z: Array) -> float:
    return float(np.sum(z * z + 10 - 10 * np.cos(2 * np.pi * z)))


def rosenbrock(z: Array) -> float:
    return float(np.sum(100 * (z[1:] - z[:-1] ** 2) ** 2 + (1 - z[:-1]) ** 2))


def ackley(z: Array) -> float:
    radius, waves = np.sqrt(z @ z / len(z)), np.cos(2 * np.pi * z).sum() / len(z)
    return float(20 + np.e - 20 * np.exp(-0.2 * radius) - np.exp(waves))


def griewank(z: Array) -> float:
    return float(1 + z @ z / 4000 - np.prod(np.cos(z / np.sqrt(np.arange(1, len(z) + 1)))))


def schwefel(x: Array) -> float:
    return float(np.sum(418.9828872724338 - x * np.sin(np.sqrt(np.abs(x)))))


def styblinski(x: Array) -> float:
    return float(0.5 * np.sum(x**4 - 16 * x**2 + 5 * x))


def levy(z: Array) -> float:
    w = 1 + (z - 1) / 4
    inner = np.sum((w[:-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:-1] + 1) ** 2))
    last = (w[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[-1]) ** 2)
    return float(np.sin(np.pi * w[0]) ** 2 + inner + last)


def eggholder(x: Array) -> float:
    y = x[1] + 47
    return float(-y * np.sin(np.sqrt(abs(y + x[0] / 2))) - x[0] * np.sin(np.sqrt(abs(x[0] - y))))


def hartmann(x: Array) -> float:
    distances = np.sum(HARTMANN_SCALES * (x - HARTMANN_CENTERS) ** 2, axis=1)
    return float(-HARTMANN_WEIGHTS @ np.exp(-distances))


def shekel(x: Array) -> float:
    return float(-np.sum(1 / (np.sum((x - SHEKEL_CENTERS) ** 2, axis=1) + SHEKEL_WIDTHS)))


def tsallis(x: Array) -> float:
    return float(np.sum((x * x - 8) ** 2 + 5 * x))


def lennard_jones(x: Array) -> float:
    atoms = x.reshape(7, 3)
    squares = np.sum((atoms[ATOM_PAIRS[0]] - atoms[ATOM_PAIRS[1]]) ** 2, axis=1)
    sixths = np.maximum(squares, 1e-12) ** -3
    return float(4 * np.sum(sixths * sixths - sixths))


def shifted(name: str, f: Function, size: int, lower: float, upper: float) -> Problem:
    shift = 0.2 * (upper - lower) * (2 * (0.6180339887498949 * np.arange(1, size + 1) % 1) - 1)
    return Problem(f"{name}{size}", lambda x: f(x - shift), [(lower, upper)] * size, 0)


def mirrored(f: Function, size: int, ends: tuple[float, float], minimum: float) -> Problem:
    is_odd = np.arange(size) % 2
    offset, sign = is_odd * sum(ends), 1.0 - 2 * is_odd
    return Problem(f"{f.__name__}{size}", lambda x: f(offset + sign * x), [ends] * size, minimum)


SUITE = [
    *(shifted("rastrigin", rastrigin, size, -5.12, 5.12) for size in (2, 10, 30)),
    *(shifted("rosenbrock", rosenbrock, size, -5, 10) for size in (2, 10, 30)),
    shifted("ackley", ackley, 10, -32.768, 32.768),
    shifted("griewank", griewank, 10, -600, 600),
    shifted("levy", levy, 10, -10, 10),
    shifted("rot_rastrigin", lambda z: rastrigin(DCT @ z), 10, -5.12, 5.12),
    mirrored(schwefel, 10, (-500, 500), 0),
    mirrored(styblinski, 10, (-5, 5), -391.6616570377142),
    mirrored(shekel, 4, (0, 10), -10.536409816692046),
    mirrored(tsallis, 4, (-10, 10), -57.32932563017132),
    Problem("eggholder2", eggholder, [(-512, 512)] * 2, -959.6406627208507),
    Problem("hartmann6", hartmann, [(0, 1)] * 6, -3.3223680114155147),
    Problem("lj7", lennard_jones, [(-2, 2)] * 21, -16.505384168012),
]
