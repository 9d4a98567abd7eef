"""dynesty's evaluations and stated error on the densities of evidence.rs, with its defaults."""

import math

import dynesty
import numpy as np

CASES = [(2, 0.0, 1.0), (2, 0.3, 0.1), (10, 0.0, 1.0), (10, 0.3, 0.5)]


def log_normal(x: np.ndarray, center: float, width: float) -> float:
    gap = x - center
    return -0.5 * float(gap @ gap) / width**2 - len(x) * math.log(width * math.sqrt(math.tau))


def log_density(x: np.ndarray, weight: float, width: float) -> float:
    first = math.log1p(-weight) + log_normal(x, -4.0, 1.0)
    if weight == 0.0:
        return first
    return float(np.logaddexp(first, math.log(weight) + log_normal(x, 4.0, width)))


for dimension, weight, width in CASES:
    sampler = dynesty.NestedSampler(
        log_density,
        lambda cube: 20.0 * cube - 10.0,
        dimension,
        logl_args=(weight, width),
        rstate=np.random.default_rng(0),
    )
    sampler.run_nested(print_progress=False)
    result = sampler.results
    # Its evidence is the mean over the box, and ours the integral.
    value = result.logz[-1] + dimension * math.log(20.0)
    evidence = f"{value:.3f} ± {result.logzerr[-1]:.3f}"
    print(f"{dimension}-D, weight {weight}: {evidence}, {sum(result.ncall)} evaluations")
