"""The sizes past which input is refused."""

MOST_TEXT_BYTES = 1 << 30
#: What a file may gain when its JSON-LD contexts or XML defaults are written out wherever they apply.
MOST_REPEATED_TEXT = 1 << 26
MOST_NESTING = 1000
MOST_FILES = 10_000

TOO_MUCH_TEXT = "This file holds more than 1 GiB of text, which is the limit. Split it into several files."
TOO_MANY_CONTEXTS = (
    "Written out at each node that needs them, the contexts of this file come to more than 64 MiB, which is"
    " the limit. Name a context only once, above a @graph, or split the file."
)
TOO_DEEP = f"Brackets are nested more than {MOST_NESTING:,} deep here, which is the limit."
TOO_MANY_FILES = f"This would put more than {MOST_FILES:,} files in one graph, which is the limit."
#: pyoxigraph sets this one.
TOKEN_TOO_LONG = "A string, IRI or comment here is longer than 16 MiB, which is the limit."
