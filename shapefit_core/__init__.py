"""Learn SHACL shapes from examples. What `__all__` names is the public API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Endpoint",
    "Explanation",
    "Fit",
    "Inference",
    "InputError",
    "Outlier",
    "Repair",
    "Report",
    "check",
    "fit",
    "infer",
    "repair",
]

if TYPE_CHECKING:
    from shapefit_core.api import (
        Explanation,
        Fit,
        Inference,
        InputError,
        Outlier,
        Repair,
        Report,
        check,
        fit,
        infer,
        repair,
    )
    from shapefit_core.rdf.store.endpoint import Endpoint
else:

    def __getattr__(name: str) -> object:
        """The API is loaded on first use, so that the commands can start without it."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = "rdf.store.endpoint" if name == "Endpoint" else "api"
        return getattr(import_module(f"shapefit_core.{home}"), name)

    def __dir__() -> list[str]:
        return __all__
