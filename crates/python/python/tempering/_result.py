"""The result of an optimiser."""

import functools
from typing import Any, cast

from . import _arguments as check


class Result(dict[str, Any]):
    """What an optimiser found. With SciPy installed, its `OptimizeResult` stands in for this class.

    Both are dictionaries whose keys are attributes too: ``x``, ``fun``, ``nfev``, ``nit``,
    ``success``, ``status``, ``message``, ``std_error`` (None without noise), ``feasible``,
    ``violation`` (summed over the constraints), ``not_allowed`` (the NaNs) and ``seed``.
    """

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        return "\n".join(f"{key:>{width}}: {value}" for key, value in self.items())


@functools.cache
def _result_type() -> type[Result]:
    try:
        from scipy.optimize import OptimizeResult
    except ImportError:
        return Result
    return cast(type[Result], OptimizeResult)


def result(fields: dict[str, Any], warns: bool = True) -> Result:
    """The result for an outcome of the native code. `status` is 0 for a success, 1 if the run was
    cut short, 2 if the point is infeasible, and 3 if the objective has no minimum."""
    message, status = fields["message"], 0
    if fields["stop"] == "Cancelled":
        message = "stopped by the callback"
    if not fields["feasible"]:
        message, status = f"{message}; no point was feasible", 2
    elif fields["stop"] in ("Failed", "Running", "Cancelled"):
        status = 1
    elif fields["stop"] == "Unbounded" or fields["has_no_minimum"]:
        status = 3
    if warns:
        for warning in fields["warnings"]:
            check.warn(warning)
    kept = ("x", "fun", "nfev", "nit", "std_error", "feasible", "violation", "not_allowed", "seed")
    head = {"message": message, "success": status == 0, "status": status}
    return _result_type()(head | {key: fields[key] for key in kept})
