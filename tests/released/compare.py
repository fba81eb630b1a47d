"""Whether what the product does now keeps the promise of a recording.

Keys may be added. Everything else must stay, save where the name of its key says otherwise.
"""

from tests.released.statements import statements

#: Text for people. It may change, but it neither appears nor vanishes.
WORDING = {"english", "message", "notes", "reason", "text", "title"}
#: Measurements and guesses. Only their type is promised.
UNSTEADY = {"load_seconds", "next_example", "seconds"}
#: Lists in any order.
UNORDERED = {"alternatives", "errors", "results", "triples"}
#: Lists in any order, which may gain entries.
GROWING = {
    *("fixes", "notes", "remarks"),  # In the JSON of the commands.
    *("actions", "diagnostics", "lenses", "relatedInformation"),  # In the server's answers.
    *("codeActionKinds", "commands", "triggerCharacters"),  # In its capabilities.
    *("enum", "extensions"),  # In the manifest of the extension.
    "including",  # For a use to say so of a list of its own.
}

_TYPES = {type(None): "null", bool: "boolean", int: "integer", float: "number", str: "string"}
_TYPES |= {list: "array", dict: "object"}


def breaches(recorded, now, path="", key=None):
    """One line for each way in which `now` breaks the promise."""
    before, after = _TYPES[type(recorded)], _TYPES[type(now)]
    if before != after and (before, after) != ("number", "integer"):
        return [f"{path}: was {before}, is {after}"]
    if isinstance(recorded, dict):
        return _in_object(recorded, now, path)
    if isinstance(recorded, list):
        return _in_array(recorded, now, path, key)
    return [] if _agree(recorded, now, key) else [f"{path}: was {recorded!r}, is {now!r}"]


def _agree(recorded, now, key):
    if key in WORDING and isinstance(recorded, str):
        return bool(recorded) == bool(now)
    if key == "turtle" and isinstance(recorded, str):
        return statements(recorded) == statements(now)
    if isinstance(recorded, str) and recorded.startswith("_:"):
        return now.startswith("_:")  # The label of a blank node is arbitrary.
    return key in UNSTEADY or recorded == now


def _in_object(recorded, now, path):
    found = []
    for key, value in recorded.items():
        found += breaches(value, now[key], f"{path}/{key}", key) if key in now else [f"{path}/{key}: is gone"]
    return found


def _in_array(recorded, now, path, key):
    if key not in GROWING and len(recorded) != len(now):
        return [f"{path}: was {recorded!r}, is {now!r}"]
    if key in GROWING | UNORDERED:
        return [f"{path}: lacks {entry!r}, and is {now!r}" for entry in _unmatched(recorded, now, key)]
    pairs = enumerate(zip(recorded, now, strict=True))
    return [breach for index, pair in pairs for breach in breaches(*pair, f"{path}/{index}")]


def _unmatched(recorded, now, key):
    """Each entry needs a partner of its own, so one may have to give its partner up for another."""
    inherited, partners = key if key in WORDING else None, {}

    def find_partner(entry, tried):
        for index, candidate in enumerate(now):
            if index not in tried and not breaches(entry, candidate, key=inherited):
                tried.add(index)
                if index not in partners or find_partner(partners[index], tried):
                    partners[index] = entry
                    return True
        return False

    return [entry for entry in recorded if not find_partner(entry, set())]
