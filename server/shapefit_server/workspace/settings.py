"""The user's settings. Each has a default, which also stands in for a bad value."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from shapefit_core.project.problem import (
    DEFAULT_LANGUAGE,
    DEFAULT_SEMANTICS,
    LANGUAGES,
    SEMANTICS,
    Language,
    Semantics,
)
from shapefit_core.rdf.store.endpoint import are_headers

Choice = TypeVar("Choice", bound=str)


@dataclass(frozen=True)
class Settings:
    #: Seconds for each search, and for each validation.
    time_limit: float = 10
    #: These two hold where a file does not choose for itself. None where the user has set no language.
    language: Language | None = None
    semantics: Semantics = DEFAULT_SEMANTICS
    #: Whether lenses, hints, titles and diagnostics give a tree as a formula, in place of words.
    formulas: bool = False
    #: The URLs of the stores that may be asked, and for some of them the headers to send.
    allowed_endpoints: frozenset[str] = frozenset()
    endpoint_headers: Mapping[str, Mapping[str, str]] = field(default_factory=dict, repr=False, hash=False)


def read_settings(values: Mapping[str, object]) -> tuple[Settings, list[str]]:
    """The settings in `values`, and a complaint about each bad one."""
    given = {key: value for key, value in values.items() if value not in (None, "")}
    complaints = []

    def complain(key: str, expected: str, default: object) -> None:
        complaints.append(f"shapefit.{key} must be {expected}, not {given[key]!r}. Using {default}.")

    def seconds(key: str, default: float) -> float:
        value = given.get(key, default)
        if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < math.inf:
            return value
        complain(key, "a positive number of seconds", default)
        return default

    def choice(key: str, choices: Sequence[Choice], default: Choice) -> Choice | None:
        chosen = next((each for each in choices if each.lower() == str(given.get(key)).lower()), None)
        if key in given and chosen is None:
            complain(key, f"one of {', '.join(choices)}", default)
        return chosen

    def flag(key: str) -> bool:
        if not isinstance(given.get(key, False), bool):
            complain(key, "true or false", "false")
        return given.get(key) is True

    def urls(key: str) -> frozenset[str]:
        value = given.get(key, [])
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            return frozenset(value)
        complaints.append(f"shapefit.{key} must be a list of URLs. No store is allowed.")
        return frozenset()

    def headers(key: str) -> Mapping[str, Mapping[str, str]]:
        """The complaint does not quote them, as they are secret."""
        value = given.get(key, {})
        if isinstance(value, Mapping) and all(map(are_headers, value.values())):
            return value
        complaints.append(f"shapefit.{key} must give each URL its header names and values. None is sent.")
        return {}

    settings = Settings(
        seconds("timeLimit", Settings.time_limit),
        choice("language", LANGUAGES, DEFAULT_LANGUAGE),
        choice("semantics", SEMANTICS, DEFAULT_SEMANTICS) or DEFAULT_SEMANTICS,
        flag("formulas"),
        urls("allowedEndpoints"),
        headers("endpointHeaders"),
    )
    return settings, complaints
