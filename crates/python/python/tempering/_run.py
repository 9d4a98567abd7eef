"""Running an optimiser on the user's function."""

import contextlib
import multiprocessing
import pickle
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arguments as check
from . import _native
from ._arguments import Array
from ._constraints import Constraints
from ._result import Result, result
from ._settings import Settings

Map = Callable[[Callable[[Array], float], list[Array]], Iterable[float]]
# Sees each new best result and whether the polish found it, and says whether to stop.
Watcher = Callable[[Result, bool], bool]

# That of `minimize_parallel` in Rust. It is fixed so that a seed gives one result on any machine.
BATCH = 8


@dataclass
class Call:
    """The function of one point, in a form that can be sent to another process."""

    fun: check.Function
    args: tuple[Any, ...]

    def __call__(self, x: Array) -> float:
        return _native.to_number(self.fun(x, *self.args), "fun")


def run(
    settings: Settings,
    call: Call,
    *,
    constraints: object = None,
    vectorized: object = False,
    workers: object = 1,
    checkpoint: object = None,
    progress: object = False,
    watcher: Watcher | None = None,
) -> Result:
    file, is_vectorized = check.checkpoint(checkpoint), check.flag("vectorized", vectorized)
    is_serial = isinstance(workers, int) and workers == 1
    if is_vectorized and not is_serial:
        raise ValueError("give `vectorized` or `workers`, not both")
    if is_vectorized or not is_serial:
        settings.batch = settings.batch or BATCH
    limits = None
    if constraints is not None and not (isinstance(constraints, list | tuple) and not constraints):
        # Bad bounds are to be refused before a constraint is called within them.
        _native.AskTell(settings)
        limits = Constraints(constraints, settings.inner_point(), is_vectorized)
        settings.inequalities, settings.equalities = limits.inequalities, limits.equalities

    def show(fields: dict[str, Any], is_polish: bool) -> bool:
        return watcher is not None and watcher(result(fields, warns=False), is_polish)

    ways = (file, check.flag("progress", progress), watcher and show)
    if not (settings.batch or limits):
        return _finish(*_native.run_optimizer(settings, call.fun, call.args, *ways))

    with _mapping(workers, call) as mapped:

        def table(points: Array) -> Array:
            if is_vectorized:
                values = check.reals("the value of fun", call.fun(points.T.copy(), *call.args))
            else:
                values = np.array(list(mapped(call, [x.copy() for x in points])), dtype=float)
            if values.size != len(points):
                raise ValueError(f"`fun` gave {values.size} values for {len(points)} points")
            return np.hstack([values.reshape(-1, 1), *(limits.columns(points) if limits else [])])

        return _finish(*_native.run_optimizer(settings, table, None, *ways))


def _finish(fields: dict[str, Any] | None, error: BaseException | None) -> Result:
    if error is not None:
        vars(error)["best"] = fields and result(fields, warns=False)
        raise error
    assert fields is not None
    return result(fields)


@contextlib.contextmanager
def _mapping(workers: Any, call: Call) -> Iterator[Map]:
    if callable(workers):
        yield workers
        return
    count = (
        None if isinstance(workers, int) and workers == -1 else check.count("workers", workers, 1)
    )
    if count == 1:
        yield map
        return
    try:
        pickle.dumps(call)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        advice = "define it at the top of a module, or pass a thread pool's `map` as `workers`"
        raise TypeError(f"`workers` needs `fun` and `args` to be pickled: {advice}") from error
    with multiprocessing.Pool(count) as pool:
        yield pool.map
