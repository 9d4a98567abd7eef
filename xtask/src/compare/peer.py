"""The optimisers of SciPy, pycma, NLopt and noisyopt, speaking the protocol of peer.rs."""

import contextlib
import math
import sys
import warnings
from collections.abc import Callable
from typing import Any

try:
    import numpy as np
    from scipy import optimize

    if sys.argv[1] in ("ipop", "fmin_con2", "population_100", "noise_handler"):
        import cma
    elif sys.argv[1] == "bobyqa":
        import nlopt
    elif sys.argv[1] == "spsa":
        import noisyopt
except ImportError as error:
    sys.exit(str(error))

# Far below every target, so that no local solver stops short of one.
TOLERANCE = 1e-14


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


class Problem:
    """One run. The objective and the constraints at a point cost one evaluation together."""

    def __init__(self) -> None:
        seed, _, dimension = (int(number) for number in read(3))
        self.rng = np.random.default_rng(seed)
        self.box = read(2 * dimension).reshape(-1, 2)
        self.lower, self.upper = self.box.T
        inequalities, equalities, self.tolerance = read(3)
        self.inequalities = int(inequalities)
        self.count = int(inequalities + equalities)
        self.integers = read(dimension) > 0
        self.known: dict[bytes, np.ndarray] = {}
        self.is_over = False

    def values(self, x: np.ndarray) -> np.ndarray:
        if self.is_over:
            raise RunOver
        x = np.clip(np.nan_to_num(x), self.lower, self.upper)
        if x.tobytes() in self.known:
            return self.known[x.tobytes()]
        write(x)
        values = read(1 + self.count)
        self.is_over = math.isnan(values[0])
        if self.is_over:
            raise RunOver
        if self.count:
            self.known[x.tobytes()] = values
        return values

    def f(self, x: np.ndarray) -> float:
        return float(self.values(x)[0])

    def g(self, x: np.ndarray) -> np.ndarray:
        return self.values(x)[1 : 1 + self.inequalities]

    def h(self, x: np.ndarray) -> np.ndarray:
        return self.values(x)[1 + self.inequalities :]

    def excesses(self, x: np.ndarray) -> np.ndarray:
        """All constraints as inequalities, two for each equality."""
        h = self.h(x)
        return np.concatenate([self.g(x), h - self.tolerance, -h - self.tolerance])

    def draw(self, margin: float = 0.0) -> np.ndarray:
        """A start for a restart, which remembers no earlier point."""
        self.known.clear()
        shares = self.rng.uniform(margin, 1 - margin, len(self.box))
        return np.asarray(self.lower + (self.upper - self.lower) * shares)


def dual_annealing(problem: Problem, _: int) -> None:
    optimize.dual_annealing(problem.f, problem.box, seed=problem.rng)


def slsqp(problem: Problem, _: int) -> None:
    constraints = []
    if problem.inequalities:
        constraints.append({"type": "ineq", "fun": lambda x: -problem.g(x)})
    if problem.count > problem.inequalities:
        constraints.append({"type": "eq", "fun": problem.h})
    optimize.minimize(
        problem.f,
        problem.draw(),
        method="SLSQP",
        bounds=problem.box,
        constraints=constraints,
        options={"ftol": 1e-9 if constraints else TOLERANCE, "maxiter": 1000},
    )


def evolution(problem: Problem, _: int) -> None:
    problem.known.clear()
    optimize.differential_evolution(
        problem.f,
        problem.box,
        constraints=optimize.NonlinearConstraint(problem.excesses, -np.inf, 0),
        integrality=problem.integers,
        seed=problem.rng,
    )


def bobyqa(problem: Problem, _: int) -> None:
    solver = nlopt.opt(nlopt.LN_BOBYQA, len(problem.box))
    solver.set_lower_bounds(problem.lower)
    solver.set_upper_bounds(problem.upper)
    solver.set_min_objective(lambda x, _: problem.f(x))
    solver.set_xtol_rel(TOLERANCE)
    try:
        solver.optimize(problem.draw())
    except (nlopt.RoundoffLimited, nlopt.runtime_error):
        pass


def cma_options(problem: Problem, restarts: int) -> dict[str, Any]:
    return {
        "bounds": [list(problem.lower), list(problem.upper)],
        "popsize": (4 + int(3 * math.log(len(problem.box)))) * 2**restarts,
        "seed": int(problem.rng.integers(1, 2**31)),
        "verbose": -9,
    }


def ipop(problem: Problem, restarts: int) -> None:
    options = cma_options(problem, restarts)
    widths = problem.upper - problem.lower
    if min(widths) < max(widths):
        options["CMA_stds"] = list(widths / max(widths))
    strategy = cma.CMAEvolutionStrategy(problem.draw(0.1), 0.2 * max(widths), options)
    while not strategy.stop():
        points = strategy.ask()
        strategy.tell(points, [problem.f(x) for x in points])


def fmin_con2(problem: Problem, restarts: int) -> None:
    options = cma_options(problem, restarts)
    options["CMA_stds"] = list(problem.upper - problem.lower)
    options["integer_variables"] = [int(i) for i in np.flatnonzero(problem.integers)]
    cma.fmin_con2(
        problem.f,
        problem.draw(0.1),
        0.2,
        constraints=lambda x: list(problem.excesses(x)),
        kwargs_confit={"logging": 0},
        options=options,
    )


class NoisyProblem:
    """One run under noise. A failed measurement is made again, and both count."""

    def __init__(self) -> None:
        self.seed, self.left, dimension = (int(number) for number in read(3))
        self.box = read(2 * dimension).reshape(-1, 2)
        self.best = read(dimension).copy()

    def f(self, x: np.ndarray) -> float:
        value = math.nan
        while math.isnan(value):
            if self.left == 0:
                raise RunOver
            self.left -= 1
            write(np.append(x, 0))
            value = float(read(1)[0])
        return value

    def recommend(self, x: np.ndarray) -> None:
        self.best = np.array(x)


def noisy_cma(problem: NoisyProblem, options: dict[str, Any], handler: bool) -> None:
    """CMA-ES from the start. Equal values do not stop it, and its answer is its mean."""
    lower, upper = problem.box.T
    patient = {"tolfun": 0, "tolfunhist": 0, "tolflatfitness": np.inf, "tolstagnation": np.inf}
    quiet = {"verbose": -9, "verb_log": 0, "eval_final_mean": False, "maxiter": np.inf}
    cma.fmin2(
        problem.f,
        problem.best,
        0.2 * max(upper - lower),
        {"bounds": [list(lower), list(upper)], "seed": 1 + problem.seed // 2}
        | patient
        | quiet
        | options,
        noise_handler=handler or None,
        callback=lambda strategy: problem.recommend(strategy.to_phenotype(strategy.mean)),
    )


def population_100(problem: NoisyProblem) -> None:
    noisy_cma(problem, {"popsize": 100}, handler=False)


def noise_handler(problem: NoisyProblem) -> None:
    noisy_cma(problem, {}, handler=True)


def spsa(problem: NoisyProblem) -> None:
    np.random.seed(problem.seed)
    noisyopt.minimizeSPSA(
        problem.f,
        problem.best,
        bounds=problem.box,
        niter=problem.left // 2,
        paired=False,
        callback=problem.recommend,
    )


def serve(method: Callable[[Problem, int], None]) -> None:
    problem, restarts = Problem(), 0
    while not problem.is_over:
        try:
            method(problem, restarts)
        except Exception:
            # Some solvers wrap `RunOver` in an error of their own.
            if not problem.is_over:
                raise
        restarts += 1


def serve_noisy(method: Callable[[NoisyProblem], None]) -> None:
    problem = NoisyProblem()
    with contextlib.suppress(RunOver):
        method(problem)
    write(np.append(problem.best, 1))


def main() -> None:
    warnings.simplefilter("ignore")
    exact = {it.__name__: it for it in [dual_annealing, slsqp, evolution, bobyqa, ipop, fmin_con2]}
    noisy = {it.__name__: it for it in [population_100, noise_handler, spsa]}
    write(np.zeros(1))
    while True:
        if sys.argv[1] in exact:
            serve(exact[sys.argv[1]])
        else:
            serve_noisy(noisy[sys.argv[1]])


main()
