"""Where a store is, and how to read it. To make one sends nothing, and imports nothing slow."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import parse_qs, urlsplit, urlunsplit

from shapefit_core.rdf.findings import Finding, InputError

#: The diagnostic code of all that is said about a store.
CODE = "store"

_HEADER_NAME = re.compile(r"[\w!#$%&'*+.^`|~-]+", re.ASCII)
_HEADER_VALUE = re.compile(r"[\t -~]+")
_ABSOLUTE_IRI = re.compile(r'[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]*')


class StoreError(InputError):
    """The store is down, refuses the login, or is no SPARQL endpoint. The text holds no credentials."""

    def __init__(self, message: str | Iterable[Finding]) -> None:
        super().__init__([Finding(CODE, message, None)] if isinstance(message, str) else message)


@dataclass(frozen=True, repr=False)
class Endpoint:
    """A SPARQL query URL. Without `graphs`, the store's default graph is read.

    `headers` go to the URL's origin alone. The two predicates are IRIs or prefixed names, and take the
    place of `rdf:type` and `rdfs:subClassOf`. Raises `ValueError`.
    """

    url: str
    graphs: Iterable[str] = ()
    headers: Mapping[str, str] = field(default_factory=dict, hash=False)
    type_predicate: str | None = None
    subclass_predicate: str | None = None

    def __post_init__(self) -> None:
        if origin_of(self.url) is None:
            raise ValueError("an endpoint is a URL that starts with http:// or https://")
        if not {"query", "update"}.isdisjoint(map(str.lower, parse_qs(urlsplit(self.url).query))):
            raise ValueError("the URL of an endpoint holds no query or update of its own")
        graphs = [self.graphs] if isinstance(self.graphs, str) else self.graphs
        object.__setattr__(self, "graphs", tuple(str(graph).strip("<>") for graph in graphs))
        for graph in self.graphs:
            if not _ABSOLUTE_IRI.fullmatch(graph):
                raise ValueError(f"a graph is named by an IRI in full, not by {graph!r}")
        if not are_headers(self.headers):
            raise ValueError("a header is a name, a colon and a value, on one line and in ASCII")

    @property
    def name(self) -> str:
        """For messages: the URL without its login and its query, which may hold a key."""
        return public_name(self.url)

    @property
    def has_login(self) -> bool:
        return "@" in urlsplit(self.url).netloc

    def __repr__(self) -> str:
        return f"Endpoint({self.name!r}, graphs={self.graphs!r})"


def are_headers(given: object) -> bool:
    return isinstance(given, Mapping) and all(
        isinstance(value, str) and _HEADER_NAME.fullmatch(name) and _HEADER_VALUE.fullmatch(value)
        for name, value in given.items()
    )


def public_name(url: str) -> str:
    parts = urlsplit(url)
    return urlunsplit((parts.scheme, parts.netloc.rpartition("@")[2], parts.path, "", ""))


def origin_of(url: str) -> tuple[str, str, int] | None:
    """Scheme, host and port. None for all but a plain HTTP URL, on which parsers cannot disagree."""
    try:
        parts = urlsplit(url)
        port = parts.port or {"http": 80, "https": 443}.get(parts.scheme)
    except ValueError:
        return None
    # An @ after the host is most likely a password with a slash in it, which messages would then show.
    is_plain = not re.search(r"[\x00-\x20\\]", url) and "@" not in parts.path + parts.fragment
    if parts.scheme in ("http", "https") and parts.hostname and port and is_plain:
        return parts.scheme, parts.hostname, port
    return None
