import arviz
import numpy as np
import pytest
from tempering import TemperingWarning, sample


def normal(x):
    return -0.5 * np.sum(x * x, axis=-1)


def test_arviz_agrees_with_the_summary():
    bounds = [(0, None), (None, None)]
    draws = sample(normal, [1, 0], names=["half", "whole"], bounds=bounds, until_ess=1000, seed=1)
    assert draws.converged and np.asarray(draws).shape == (4, draws.log_density.shape[1], 2)
    assert draws.log_density == pytest.approx(normal(draws.array))
    half = draws.summary["half"]
    assert abs(half["mean"] - np.sqrt(2 / np.pi)) < 4 * half["mcse_mean"]
    ess = float(arviz.ess(draws.to_arviz())["half"])
    assert ess == pytest.approx(half["ess_bulk"], rel=0.01) and "whole" in str(draws.summary)


def test_tempering_weighs_modes_and_gives_the_evidence():
    def modes(x):
        return np.logaddexp(np.log(0.2) + normal(x - 8), np.log(0.8) + normal(x + 8))

    draws = sample(modes, [8], bounds=[(-20, 20)], tempered=True, warmup=2000, draws=3000, seed=1)
    assert np.mean(draws.array < 0) == pytest.approx(0.8, abs=0.03)
    assert draws.log_evidence[0] == pytest.approx(0.5 * np.log(2 * np.pi), abs=0.1)


def test_an_angle_wraps():
    options = {"names": ["phase"], "bounds": [(0, 2 * np.pi)], "until_ess": 2000, "seed": 1}
    draws = sample(lambda x: 50 * np.cos(x[0] - 0.05), [0.1], periodic=["phase"], **options)
    assert draws.summary["phase"]["sd"] == pytest.approx(0.142, abs=0.01)


def test_a_vectorized_density_gets_many_rows_and_gives_the_same_draws():
    rows = []
    options = {"warmup": 200, "draws": 50, "seed": 1}
    with pytest.warns(TemperingWarning, match=r"x\[0\]"):
        many = sample(lambda x: rows.append(len(x)) or normal(x), [0], vectorized=True, **options)
        one = sample(normal, [0], **options)
    assert np.array_equal(many, one) and max(rows) == 4 and not one.converged
