"""Bytes to text and back: compression, byte-order marks and encodings."""

import codecs
import gzip
import io
import re
import zlib
from dataclasses import dataclass
from hashlib import sha256
from typing import BinaryIO

from shapefit_core.rdf import limits
from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.parsing.tokens import LINE_END

_CHUNK_BYTES = 1 << 20
#: The mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
#: Without a mark, the zero bytes around the first characters, which are ASCII, tell the encoding.
_ZERO_PATTERNS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']""")
_OTHER_ARCHIVES = {b"PK\3\4": "zip", b"BZh9": "bzip2", b"\xfd7zX": "xz", b"\x28\xb5\x2f\xfd": "zstd"}


class UnreadableError(Exception):
    def __init__(self, message: str, position: Position | None = None) -> None:
        super().__init__(message)
        self.position = position or Position(0, 0)


@dataclass(frozen=True)
class Storage:
    """How a text was stored, and the digest of the bytes that were read."""

    encoding: str
    mark: bytes
    is_gzipped: bool
    digest: bytes

    def encode(self, text: str) -> bytes:
        encoded = self.mark + text.encode(self.encoding)
        return gzip.compress(encoded, mtime=0) if self.is_gzipped else encoded


def read_text(stream: BinaryIO) -> tuple[str, Storage]:
    stored = _read_up_to_limit(stream)
    is_gzipped = stored.startswith(b"\x1f\x8b")
    content = _decompressed(stored) if is_gzipped else stored
    if archive := _OTHER_ARCHIVES.get(content[:4]):
        raise UnreadableError(f"This is a {archive} file. Unpack it first; only gzip is read directly.")
    mark = next((mark for mark in _MARKS if content.startswith(mark)), b"")
    encoding = _MARKS[mark] if mark else _unmarked_encoding(content)
    text = _decoded(content[len(mark) :], encoding)
    # Some tools add a mark to a file that has one.
    extra_marks = len(text) - len(text.lstrip("\ufeff"))
    return text[extra_marks:], Storage(
        encoding, mark * (1 + extra_marks), is_gzipped, sha256(stored).digest()
    )


def end_of(text: str) -> Position:
    """The position just after `text`."""
    line_start = max(text.rfind("\n"), text.rfind("\r")) + 1
    return Position(sum(1 for _ in LINE_END.finditer(text)), len(text) - line_start)


def _read_up_to_limit(stream: BinaryIO) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        if content.write(chunk) and content.tell() > limits.MOST_TEXT_BYTES:
            raise UnreadableError(limits.TOO_MUCH_TEXT)
    return content.getvalue()


def _decompressed(stored: bytes) -> bytes:
    """The size is counted first and nothing kept, so a file that is too large is never held in memory."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(stored)) as stream:
            # Deflate shrinks by 1,032 times at most.
            while len(stored) * 1032 > limits.MOST_TEXT_BYTES and stream.read(_CHUNK_BYTES):
                if stream.tell() > limits.MOST_TEXT_BYTES:
                    raise UnreadableError(limits.TOO_MUCH_TEXT)
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise UnreadableError(f"This gzip file is damaged or cut short ({error}).") from None


def _unmarked_encoding(content: bytes) -> str:
    if declared := _XML_ENCODING.match(content):
        name = declared[1].decode()
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        return "utf-8" if name.lower().startswith("utf") else name
    return _ZERO_PATTERNS.get("".join("x" if byte else "0" for byte in content[:4]), "utf-8")


def _decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        position = end_of(content[: error.start].decode(encoding, errors="replace"))
        message = f"The byte 0x{content[error.start]:02X} is not valid {encoding.upper()}."
        if encoding == "utf-8" and b"\0" in content[:1024]:
            message += " The file seems not to be text."
        elif encoding == "utf-8":
            message += " The file seems to be in a legacy code page, such as Windows-1252. Save it as UTF-8."
        raise UnreadableError(message, position) from None
    except (LookupError, UnicodeError):
        raise UnreadableError(f"The encoding {encoding} is not known. Save the file as UTF-8.") from None
