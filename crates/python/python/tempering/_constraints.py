"""SciPy's three forms of constraint, as values that must be at most zero, or zero."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _arguments as check
from ._arguments import Array


class Constraint:
    """`lower <= fun(x) <= upper`, row by row."""

    def __init__(self, name: str, given: Any, x: Array, vectorized: bool) -> None:
        self.name, self.vectorized, self.size = name, vectorized, -1
        self.fun: Callable[[Array], Any]
        if isinstance(given, Mapping):
            kind, args = str(given.get("type")).lower(), check.further_args(given.get("args", ()))
            if kind not in ("eq", "ineq"):
                raise ValueError(check.refusal(f"{name}['type']", "'eq' or 'ineq'", kind))
            fun = check.function(f"{name}['fun']", given.get("fun"))
            self.fun, ends = lambda x: fun(x, *args), (0.0, 0.0 if kind == "eq" else np.inf)
        elif hasattr(given, "lb") and hasattr(given, "A"):
            if given.A.shape[-1] != len(x):
                raise ValueError(f"`{name}.A` needs a column for each of the {len(x)} variables")
            self.fun, ends = lambda x: given.A @ x, (given.lb, given.ub)
        elif hasattr(given, "lb") and hasattr(given, "fun"):
            self.fun, ends = check.function(f"{name}.fun", given.fun), (given.lb, given.ub)
        else:
            wanted = "a NonlinearConstraint, a LinearConstraint or a dict"
            raise TypeError(check.refusal(name, wanted, given))
        if np.any(getattr(given, "keep_feasible", False)):
            check.warn(f"`{name}.keep_feasible` has no effect; only `bounds` always hold")

        self.size = self.values(x[np.newaxis]).shape[1]
        lower, upper = (check.vector(f"the limits of {name}", end) for end in ends)
        if {len(lower), len(upper)} - {1, self.size}:
            raise ValueError(f"`{name}` gives {self.size} values, but not as many limits")
        self.lower, self.upper = (np.broadcast_to(end, self.size) for end in (lower, upper))
        if not np.all(self.lower <= self.upper):
            raise ValueError(f"`{name}` has a lower limit that is NaN or above its upper limit")
        self.equal = self.lower == self.upper
        self.below = np.isfinite(self.lower) & ~self.equal
        self.above = np.isfinite(self.upper) & ~self.equal

    def values(self, points: Array) -> Array:
        """A row of values for each row of `points`."""
        if self.vectorized:
            values = self._call(points.T)
            if values.shape[-1:] != (len(points),):
                raise ValueError(f"`{self.name}` must give a column for each point")
            rows = list(values.reshape(-1, len(points)).T)
        else:
            rows = [self._call(x).ravel() for x in points]
        if self.size >= 0 and any(len(row) != self.size for row in rows):
            raise ValueError(f"`{self.name}` must give {self.size} values at every point")
        return np.array(rows)

    def _call(self, x: Array) -> Array:
        value = self.fun(x.copy())
        values = check.reals(f"the value of {self.name}", value)
        if np.asarray(value).dtype == bool:
            raise TypeError(f"`{self.name}` must give numbers, not True or False")
        return values

    def parts(self, points: Array) -> tuple[list[Array], Array]:
        """The columns of the inequalities, and those of the equalities."""
        values = self.values(points)
        below = self.lower[self.below] - values[:, self.below]
        above = values[:, self.above] - self.upper[self.above]
        return [below, above], values[:, self.equal] - self.lower[self.equal]


class Constraints:
    """All constraints of a run. Each is called once at `x`, to count its values."""

    def __init__(self, given: Any, x: Array, vectorized: bool) -> None:
        items = given if isinstance(given, list | tuple) else [given]
        self.all = [
            Constraint(f"constraints[{index}]", item, x, vectorized)
            for index, item in enumerate(items)
        ]
        self.inequalities = sum(int(it.below.sum() + it.above.sum()) for it in self.all)
        self.equalities = sum(int(it.equal.sum()) for it in self.all)

    def columns(self, points: Array) -> list[Array]:
        """All inequalities, and then all equalities."""
        parts = [constraint.parts(points) for constraint in self.all]
        return [it for part in parts for it in part[0]] + [part[1] for part in parts]
