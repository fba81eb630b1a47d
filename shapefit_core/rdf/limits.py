"""The sizes past which input is refused."""

MOST_TEXT_BYTES = 1 << 30
MOST_NESTING = 1000
MOST_FILES = 10_000

TOO_MUCH_TEXT = "This file holds more than 1 GiB of text, which is the limit. Split it into several files."
TOO_DEEP = f"Brackets are nested more than {MOST_NESTING:,} deep here, which is the limit."
TOO_MANY_FILES = f"This would put more than {MOST_FILES:,} files in one graph, which is the limit."
#: pyoxigraph sets this one.
TOKEN_TOO_LONG = "A string, IRI or comment here is longer than 16 MiB, which is the limit."
