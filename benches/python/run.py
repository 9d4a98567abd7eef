"""The Python package beside SciPy and emcee, in CPU time: `python benches/python/run.py`."""

import contextlib
import math
import statistics
import time
from collections.abc import Callable
from typing import Any

import arviz
import emcee
import numpy as np
import tempering
from classic import SUITE, Array, Function, Problem
from scipy import optimize

RUNS = 5
TARGET = 1e-6
EVALS_PER_VARIABLE = 10_000
DIMENSION = 10
PRECISION = np.linalg.inv(0.9 ** abs(np.subtract.outer(range(DIMENSION), range(DIMENSION))))

Solver = Callable[..., Any]


class RunOver(Exception):
    """The target is reached or the budget is spent."""


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.process_time()
    result = work()
    return time.process_time() - began, result


def overhead(solve: Solver) -> float:
    """The microseconds that an evaluation takes beyond the objective's own."""

    def teeth(x: Array) -> float:
        return float(sum([0.1 * (it - 1) * (it - 1) + abs(it % 1 - 0.5) for it in x.tolist()]))

    def once(seed: int) -> float:
        points: list[Array] = []

        def recorded(x: Array) -> float:
            points.append(x.copy())
            return teeth(x)

        solve(recorded, [(-5, 5)] * DIMENSION, rng=seed)
        total, _ = timed(lambda: solve(teeth, [(-5, 5)] * DIMENSION, rng=seed))
        own, _ = timed(lambda: sum(map(teeth, points)))
        return 1e6 * (total - own) / len(points)

    return statistics.median(map(once, range(3 * RUNS)))


def reaches_target(solve: Solver, problem: Problem, seed: int) -> bool:
    """Restarts `solve` until it reaches the target or has spent the budget."""
    left, value = EVALS_PER_VARIABLE * len(problem.bounds), math.inf

    def counted(x: Array) -> float:
        nonlocal left, value
        left, value = left - 1, problem.function(x)
        if left == 0 or value <= problem.minimum + TARGET:
            raise RunOver
        return value

    rng = np.random.default_rng(seed)
    with contextlib.suppress(RunOver):
        while True:
            solve(counted, problem.bounds, rng=rng)
    return value <= problem.minimum + TARGET


def time_to_target(solve: Solver, problem: Problem) -> float:
    """The seconds of all runs over the successes."""
    total, successes = timed(lambda: sum(reaches_target(solve, problem, it) for it in range(RUNS)))
    return float(total / successes) if successes else math.inf


def gaussian(x: Array) -> float:
    return float(-0.5 * x @ PRECISION @ x)


def our_chains(density: Function, seed: int) -> Array:
    return tempering.sample(density, np.zeros(DIMENSION), seed=seed).array


def emcee_chains(density: Function, seed: int) -> Array:
    """32 walkers that start in the target's own scale, less a warm-up of a fifth."""
    np.random.seed(seed)
    sampler = emcee.EnsembleSampler(32, DIMENSION, density, moves=emcee.moves.DEMove())
    sampler.run_mcmc(np.random.standard_normal((32, DIMENSION)), 5000)
    return np.asarray(sampler.get_chain(discard=1000).swapaxes(0, 1))


def ess_per_second(sampler: Callable[[Function, int], Array]) -> float:
    def once(seed: int) -> float:
        seconds, chains = timed(lambda: sampler(gaussian, seed))
        return float(min(arviz.ess(chains[:, :, i]) for i in range(DIMENSION)) / seconds)

    return statistics.median(map(once, range(3)))


def main() -> None:
    solvers: list[Solver] = [tempering.dual_annealing, optimize.dual_annealing]
    print("{:28} {:>10} {:>10}".format("", "tempering", "peer"))
    row = "{:28} {:10.4g} {:10.4g}".format
    print(row("µs beyond the objective", *map(overhead, solvers)))
    ratios = []
    for problem in SUITE:
        ours, theirs = (time_to_target(solve, problem) for solve in solvers)
        print(row(f"s to target, {problem.name}", ours, theirs), flush=True)
        ratios += [ours / theirs] if max(ours, theirs) < math.inf else []
    mean = statistics.geometric_mean(ratios)
    print(f"Ours over SciPy's, on the {len(ratios)} that both solve: {mean:.3f}")
    print(row("ESS per second", *map(ess_per_second, [our_chains, emcee_chains])))


if __name__ == "__main__":
    main()
