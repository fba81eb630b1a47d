"""Characters that act on a screen instead of showing on it: controls, and changes of direction."""

import re

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u206f]")
_PLAIN_ASCII = bytes(range(0x20, 0x7F))


def has_controls(text: str) -> bool:
    return bool(_CONTROL.search(text))


def escape_controls(text: str, keep: str = "") -> str:
    r"""Each as `\u001B`, which JSON strings and Turtle's strings and IRIs read as the same character."""
    # A report may have many megabytes, and this is several times faster than the pattern.
    unusual = text.encode(errors="surrogatepass").translate(None, _PLAIN_ASCII + keep.encode())
    if not unusual or not has_controls(unusual.decode(errors="surrogatepass")):
        return text
    return _CONTROL.sub(lambda found: found[0] if found[0] in keep else f"\\u{ord(found[0]):04X}", text)


def escape_controls_in_xml(text: str) -> str:
    """As character references, but for those below the space, most of which XML cannot hold."""
    return _CONTROL.sub(
        lambda found: escape_controls(found[0]) if found[0] < " " else f"&#x{ord(found[0]):X};", text
    )
