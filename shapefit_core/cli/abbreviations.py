"""An abbreviated flag keeps the meaning that it was released with, whatever flags are added later."""

from collections.abc import Sequence

#: For each command, one entry for each release, oldest first: the long flags that it brought.
_RELEASED = {
    "shapefit": ["help version"],
    "shapefit fit": ["help shape goal depth language semantics timeout format explain write replace"],
    "shapefit check": ["help shapes semantics timeout format"],
    "shapefit-lsp": ["help version stdio clientProcessId"],
}


def spelled_out(program: str, words: Sequence[str]) -> list[str]:
    """The arguments, with each released abbreviation in full. argparse resolves the others."""
    command, result = program, list[str]()
    for index, word in enumerate(words):
        if word == "--":
            return [*result, *words[index:]]
        if command == "shapefit" and not word.startswith("-"):
            command += f" {word}"
        flag, equals, value = word.partition("=")
        result.append(_in_full(flag, _RELEASED.get(command, [])) + equals + value)
    return result


def _in_full(flag: str, releases: Sequence[str]) -> str:
    for names in releases:
        if flag.startswith("--") and (meant := [name for name in names.split() if name.startswith(flag[2:])]):
            return f"--{meant[0]}" if len(meant) == 1 else flag
    return flag
