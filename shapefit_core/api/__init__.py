"""The public API, which `shapefit_core` exports."""

from shapefit_core.api.functions import check, fit, infer, repair
from shapefit_core.api.inference import Inference, Outlier
from shapefit_core.api.repairs import Repair
from shapefit_core.api.results import Explanation, Fit, Report
from shapefit_core.rdf.findings import InputError

__all__ = [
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
