"""The public API, which `shapefit_core` exports."""

from shapefit_core.api.functions import check, fit
from shapefit_core.api.results import Explanation, Fit, Report
from shapefit_core.rdf.findings import InputError

__all__ = ["Explanation", "Fit", "InputError", "Report", "check", "fit"]
