"""Lists and numbers in English."""

import math
from collections.abc import Callable, Sequence


def listed(
    items: Sequence[str], conjunction: str = "and", most: int = 8, name: Callable[[str], str] = str
) -> str:
    """`a, b and c`, or `a, b and 7 more`. Only the items that are shown are given to `name`."""
    names = list(map(name, items[:most]))
    if len(items) > most:
        names[-1] = f"{len(items) - most + 1:,} more"
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}" if len(names) > 1 else "".join(names)


def counted(number: int, noun: str, plural: str = "") -> str:
    plural = plural or f"{noun}s"
    if number > 10**15:
        return f"about 10^{round(math.log10(number))} {plural}"
    return f"{number:,} {noun if number == 1 else plural}"


def with_article(name: str) -> str:
    spoken = name.lstrip(":").lower()
    return f"an {name}" if spoken.startswith((*"aeio", "rdf", "xsd")) else f"a {name}"
