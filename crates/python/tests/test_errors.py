"""Exceptions, Ctrl-C, and arguments of every type."""

import signal
import threading

import numpy as np
import pytest
import tempering
from tempering import Optimizer, Tsallis, dual_annealing, minimize, sample, solve_tour, spsa

BOX = [(-5, 5)] * 2


def bowl(x):
    return np.sum((x - 1) ** 2, axis=0)


@pytest.fixture
def alarm_interrupts():
    """SIGALRM stands in for Ctrl-C, which a job in the background ignores."""
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    yield
    signal.signal(signal.SIGALRM, before)


def failing(function, after, error):
    calls = iter(range(after))

    def wrapped(x):
        if next(calls, None) is None:
            raise error
        return function(x)

    return wrapped


@pytest.mark.parametrize("options", [{}, {"vectorized": True}, {"callback": lambda x: None}])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_comes_back_as_itself_with_the_best_point(kind, options):
    error = kind("mine")
    with pytest.raises(kind) as caught:
        minimize(failing(bowl, 20, error), BOX, **options)
    assert caught.value is error and not error.best.success and error.best.fun == bowl(error.best.x)


@pytest.mark.parametrize(("vectorized", "calls"), [(False, 6000), (True, 1500)])
def test_an_exception_in_a_density_keeps_the_draws(vectorized, calls):
    error = LookupError()
    density = failing(lambda x: -bowl(x.T), calls, error)
    with pytest.raises(LookupError) as caught:
        sample(density, [0], chains=1, warmup=100, vectorized=vectorized, seed=1)
    assert caught.value is error and error.draws.array.size > 0


@pytest.mark.parametrize(
    "run",
    [
        # Neither runs a line of Python, so only the native code can see the signal.
        lambda: minimize(max, BOX, max_time=60),
        lambda: solve_tour(np.random.default_rng(1).random((2000, 2)), max_time=60),
    ],
)
def test_ctrl_c_ends_a_run_and_loses_nothing(run, alarm_interrupts):
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    with pytest.raises(KeyboardInterrupt) as caught:
        run()
    assert caught.value.best.feasible


def test_other_threads_run_during_a_tour(alarm_interrupts):
    # The other thread can end the tour only if it gets the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGALRM]).start()
    with pytest.raises(KeyboardInterrupt):
        solve_tour(np.random.default_rng(1).random((2000, 2)), max_time=60)


def test_the_function_may_keep_and_change_its_array():
    kept = []

    def greedy(x):
        kept.append(x)
        x -= 1
        return np.array([x @ x], dtype=np.float32)

    best = minimize(greedy, np.array([[-5, -5], [5, 5]]).T, x0=np.arange(4)[::2], max_evals=200)
    assert best.x == pytest.approx([1, 1], abs=1e-3) and kept[0].tolist() == [-1, 1]


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("fun", lambda: minimize(None, BOX)),
        ("fun", lambda: minimize(lambda x: x, BOX)),
        ("fun", lambda: minimize(lambda x: None, BOX)),
        ("fun", lambda: minimize(lambda x: "1", BOX)),
        ("fun", lambda: minimize(lambda x: np.complex128(1j), BOX)),
        ("fun", lambda: minimize(np.sum, BOX, vectorized=True)),
        ("bounds", lambda: minimize(bowl)),
        ("bounds", lambda: minimize(bowl, [])),
        ("bounds", lambda: minimize(bowl, (-5, 5))),
        ("bounds", lambda: minimize(bowl, [("a", "b")])),
        ("bounds", lambda: minimize(bowl, [(5, -5)])),
        ("bounds", lambda: minimize(bowl, BOX, x0=[1])),
        ("x0", lambda: minimize(bowl, [(None, 1)])),
        ("x0", lambda: minimize(bowl, BOX, x0=[9, 9])),
        ("x0", lambda: spsa(bowl, [[1, 2]])),
        ("x0", lambda: spsa(bowl, [1j])),
        ("x0", lambda: sample(bowl, [])),
        ("seed", lambda: minimize(bowl, BOX, seed=-1)),
        ("seed", lambda: minimize(bowl, BOX, seed=10**400)),
        ("max_evals", lambda: minimize(bowl, BOX, max_evals=0.5)),
        ("max_time", lambda: minimize(bowl, BOX, max_time=np.nan)),
        ("maxiter", lambda: minimize(bowl, BOX, maxiter=3)),
        ("batch", lambda: minimize(bowl, BOX, batch=2**60)),
        ("workers", lambda: minimize(bowl, BOX, workers=0)),
        ("workers", lambda: minimize(lambda x: 0, BOX, workers=2)),
        ("integrality", lambda: minimize(bowl, BOX, integrality=[0, 2])),
        ("constraints", lambda: minimize(bowl, BOX, constraints=[bowl])),
        ("constraints", lambda: minimize(bowl, BOX, constraints={"type": "<", "fun": bowl})),
        ("constraints", lambda: minimize(bowl, BOX, constraints={"type": "eq", "fun": np.signbit})),
        ("matrix", lambda: solve_tour(matrix=np.ma.masked_equal([[0, 1], [1, 0]], 1))),
        ("checkpoint", lambda: minimize(bowl, BOX, checkpoint=3)),
        ("maxfun", lambda: dual_annealing(bowl, BOX, maxfun="many")),
        ("rng", lambda: dual_annealing(bowl, BOX, rng=1.5)),
        ("method", lambda: Optimizer(BOX, method="bfgs")),
        ("inequalities", lambda: Optimizer(BOX, inequalities=-1)),
        ("tell", lambda: Optimizer(BOX).tell(1)),
        ("names", lambda: sample(bowl, [0], names="mu")),
        ("periodic", lambda: sample(bowl, [0], periodic=[1])),
        ("chains", lambda: sample(bowl, [0], chains=2**62)),
        ("points", lambda: solve_tour([[1, 2, 3, 4]])),
        ("points", lambda: solve_tour(np.empty((0, 2)))),
        ("matrix", lambda: solve_tour(matrix=[[0, 1]])),
        ("degrees", lambda: solve_tour(degrees=[(100, 0), (0, 0)])),
        ("start", lambda: solve_tour([(0, 0), (1, 1)], start=2)),
        ("q", lambda: Tsallis(3)),
        ("out", lambda: Tsallis(2).fill([0.0])),
    ],
)
def test_a_bad_argument_is_named(name, call):
    with pytest.raises((TypeError, ValueError), match=name):
        call()


def test_a_checkpoint_of_another_run_is_refused(tmp_path):
    minimize(bowl, BOX, max_evals=10, checkpoint=tmp_path / "run")
    with pytest.raises(OSError, match="run"):
        tempering.minimize_noisy(bowl, BOX, checkpoint=tmp_path / "run")


def test_a_callback_that_stops_or_raises_leaves_a_checkpoint_that_goes_on(tmp_path):
    def stopping(error):
        return failing(lambda x: None, 2, error)

    run = {"seed": 1, "max_evals": 300}
    saved = run | {"checkpoint": tmp_path / "run"}
    assert minimize(bowl, BOX, callback=stopping(StopIteration), **saved).status == 1
    with pytest.raises(LookupError) as caught:
        minimize(bowl, BOX, callback=stopping(LookupError()), **saved)
    assert caught.value.best.nfev < 300
    assert minimize(bowl, BOX, **saved).x.tolist() == minimize(bowl, BOX, **run).x.tolist()
