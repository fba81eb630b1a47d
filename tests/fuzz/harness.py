"""Runs a fuzz target under atheris: `python -m tests.fuzz.splitter -max_total_time=600`.

atheris is not among the development dependencies, because it has no wheels for most systems.
"""

import sys
from types import FunctionType

import atheris

from tests.rdf.texts import DIRECTIVES, GAPS, LITERALS, NAMES, SCRAPS, VERBS

#: Random bytes are seldom Turtle, so each byte past ASCII stands for one of these.
FRAGMENTS = [
    *(f"{token} " for token in [*NAMES, *LITERALS, *VERBS, "[]", "_:x", "<<(", ")>>"]),
    *(" ".join(tokens) + "\n" for tokens in DIRECTIVES),
    *SCRAPS,
    *GAPS,
    *[
        " .\n",
        ":a :p :b .\n",
        ":a :p [ :q 1 ] .\n",
        "[ :p ",
        " ] ",
        "( 1 ",
        " ) ",
        " ; :q ",
        "\u00a0",
        "\ufeff",
    ],
]


def text_of(data, fragments=FRAGMENTS):
    return "".join(chr(byte) if byte < 128 else fragments[byte % len(fragments)] for byte in data)


def fuzz(check):
    """Coverage is measured in the modules of shapefit that are imported by now."""
    for name, module in list(sys.modules.items()):
        if name.startswith("shapefit_core."):
            for function in _functions(module):
                atheris.instrument_func(function)
    atheris.Setup([*sys.argv, "-max_len=100", "-len_control=5", "-timeout=60"], check)
    atheris.Fuzz()


def _functions(module):
    own = [value for value in vars(module).values() if getattr(value, "__module__", "") == module.__name__]
    methods = [member for value in own if isinstance(value, type) for member in vars(value).values()]
    unwrapped = (getattr(value, "func", value) for value in own + methods)
    return [value for value in unwrapped if isinstance(value, FunctionType)]
