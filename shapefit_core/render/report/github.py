"""The outcome of a check as workflow commands, which GitHub Actions shows as annotations."""

from shapefit_core.checking.outcome import Entry, Outcome
from shapefit_core.render.report.labels import RepositoryPaths, rule_of
from shapefit_core.render.report.text import summary

_COMMANDS = {"error": "error", "warning": "warning"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def render(outcome: Outcome) -> str:
    paths = RepositoryPaths()
    return "\n".join([*(_command(each, paths) for each in outcome.entries), summary(outcome)])


def _command(entry: Entry, paths: RepositoryPaths) -> str:
    finding, location = entry.finding, entry.finding.location
    properties: dict[str, object] = {}
    if location and (path := paths[location.file]):
        properties["file"] = path
        if location.has_position:
            _, start, end = location
            properties |= {"line": start.line + 1, "endLine": end.line + 1}
            # GitHub takes columns only within one line.
            if start.line == end.line:
                properties |= {"col": start.column + 1, "endColumn": end.column + 1}
    properties["title"] = rule_of(entry)
    written = ",".join(f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in properties.items())
    # The log of the job shows only the message, so that has the place too.
    return f"::{_COMMANDS.get(finding.severity, 'notice')} {written}::{str(finding).translate(_IN_MESSAGE)}"
