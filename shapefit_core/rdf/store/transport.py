"""One query over HTTP: the login, redirects, retries, and limits on time and size."""

import base64
import netrc
import os
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import NamedTuple
from urllib.parse import unquote, urlencode, urljoin, urlsplit, urlunsplit

import urllib3
from urllib3 import exceptions

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.rdf.store.endpoint import Endpoint, StoreError, origin_of, public_name

#: Of one reply, after decompression.
MOST_BYTES = 32 << 20

_CHUNK_BYTES = 1 << 16
_SECONDS_TO_CONNECT = 10.0
_MOST_SILENT_SECONDS = 120.0
_SECONDS_BETWEEN_POLLS = 0.02
_FIRST_PAUSE = 0.1
_MOST_REDIRECTS = 3
#: Pauses double, so the deadline comes first.
_MOST_TRIES = 12
#: If time runs out sooner after a request, the store is not to blame.
_SLOW_SECONDS = 2.0
#: In place of a status.
_HUNG_UP = 0
_SIMPLEST_QUERY = "SELECT (1 AS ?one) WHERE { }"


class PartialReplyError(OutOfBudgetError):
    """A reply was not whole. A smaller question may fare better; if nobody asks one, the work stops."""

    def __init__(self) -> None:
        super().__init__("partial")


class Reply(NamedTuple):
    status: int
    headers: urllib3.HTTPHeaderDict
    body: bytes


class Transport:
    def __init__(self, endpoint: Endpoint) -> None:
        self.requests = 0
        self._endpoint = endpoint
        self._url = _without_login(endpoint.url)
        self._headers = _headers(endpoint)
        self._pool = urllib3.PoolManager(maxsize=4)
        self._not_before = 0.0
        self._has_answered = False

    def post(self, query: str, budget: Budget) -> Reply:
        """A reply in JSON with status 200, read to its end. Raises `OutOfBudgetError` and `StoreError`."""
        body, redirects, failures = urlencode({"query": query}).encode(), 0, 0
        for tries in range(_MOST_TRIES):
            self._pause(budget)
            reply = self._exchange(body, budget)
            if reply.status == 200:
                if "json" not in reply.headers.get("Content-Type", "").lower():
                    raise self._error("does not answer with SPARQL results. Is that its query URL?")
                self._has_answered = True
                return reply
            if reply.status in (301, 302, 307, 308) and redirects < _MOST_REDIRECTS:
                redirects += 1
                self._follow(reply.headers.get("Location", ""))
                continue
            asked = _seconds_asked(reply)
            is_busy = reply.status == 429 or (reply.status == 503 and asked is not None)
            failures += not is_busy
            has_failed = reply.status >= 500 or reply.status == _HUNG_UP
            is_last = not is_busy and (not has_failed or failures > 1)
            self._not_before = time.monotonic() + max(asked or 0, 0 if is_last else _FIRST_PAUSE * 2**tries)
            # Stores answer a query that is too long or too slow with any of these.
            if is_last and (has_failed or reply.status in (400, 408, 413, 414)):
                self._require_life(query, reply.status, budget)
                raise PartialReplyError
            if is_last:
                raise self._failure(reply.status)
        raise OutOfBudgetError("busy")

    def ping(self, budget: Budget) -> None:
        """Raises `StoreError` if the store is down, and has not just failed on a hard query."""
        self.post(_SIMPLEST_QUERY, budget)

    def _require_life(self, query: str, status: int, budget: Budget) -> None:
        if query == _SIMPLEST_QUERY:
            raise self._failure(status)
        if not self._has_answered:
            self.ping(budget)

    def _pause(self, budget: Budget) -> None:
        """`Retry-After` holds for later questions as well."""
        budget.check()
        while (seconds := self._not_before - time.monotonic()) > 0:
            if seconds > min(budget.seconds_left, _MOST_SILENT_SECONDS):
                raise OutOfBudgetError("busy")
            time.sleep(min(seconds, _SECONDS_BETWEEN_POLLS))
            budget.check()

    def _exchange(self, body: bytes, budget: Budget) -> Reply:
        """In a thread, since no socket timeout bounds a name lookup, a trickle, or the wait for a cancel."""
        self.requests += 1
        future, abandoned = Future[Reply](), threading.Event()
        seconds = min(budget.seconds_left + 1, _MOST_SILENT_SECONDS)

        def work() -> None:
            try:
                future.set_result(self._receive(body, seconds, abandoned))
            except Exception as error:
                future.set_exception(error)

        start = time.monotonic()
        threading.Thread(target=work, daemon=True).start()
        try:
            while not wait([future], _SECONDS_BETWEEN_POLLS).done:
                budget.check()
        except OutOfBudgetError as stop:
            is_slow = not self._has_answered or time.monotonic() - start > _SLOW_SECONDS
            raise OutOfBudgetError("slow" if is_slow and stop.cause == "time" else stop.cause) from None
        finally:
            abandoned.set()
        return future.result()

    def _receive(self, body: bytes, seconds: float, abandoned: threading.Event) -> Reply:
        timeout = urllib3.Timeout(connect=min(seconds, _SECONDS_TO_CONNECT), read=seconds)
        response = None
        try:
            response = self._pool.request(
                "POST",
                self._url,
                body=body,
                headers=self._headers,
                timeout=timeout,
                retries=False,
                redirect=False,
                preload_content=False,
            )
            content = bytearray()
            for chunk in response.stream(_CHUNK_BYTES, decode_content=True):
                content += chunk
                if len(content) > MOST_BYTES or abandoned.is_set():
                    response.close()
                    raise PartialReplyError
        except exceptions.ReadTimeoutError:
            raise OutOfBudgetError("slow") from None
        except (exceptions.ProtocolError, exceptions.DecodeError):
            if response is None:
                return Reply(_HUNG_UP, urllib3.HTTPHeaderDict(), b"")
            raise PartialReplyError from None
        except exceptions.SSLError:
            raise self._error("has no certificate that this machine trusts, or does not speak TLS") from None
        except (exceptions.HTTPError, OSError):
            raise self._error("cannot be reached. Is it running?") from None
        return Reply(response.status, response.headers, bytes(content))

    def _follow(self, location: str) -> None:
        """The user has allowed one origin, so neither queries nor credentials go to another."""
        target = ""
        with suppress(ValueError):
            target = urljoin(self._url, location)
        if origin_of(target) != origin_of(self._url):
            where = public_name(target) if origin_of(target) else "another site"
            raise self._error(f"redirects to {where}. If you trust that, name it as the endpoint")
        self._url = _without_login(target)

    def _failure(self, status: int) -> StoreError:
        """A reply's text is never shown, since a server may repeat the credentials in it."""
        if status == _HUNG_UP:
            return self._error("hangs up without an HTTP reply. Is that its URL for SPARQL queries?")
        if status in (401, 403):
            return self._error(f"refuses the login (HTTP {status}). Put it in ~/.netrc, or give a header")
        advice = "" if status >= 500 else ". Is that its URL for SPARQL queries?"
        return self._error(f"answers with HTTP {status}{advice}")

    def _error(self, what: str) -> StoreError:
        return StoreError(f"The store at {self._endpoint.name} {what}" + "." * (not what.endswith("?")))


def _seconds_asked(reply: Reply) -> float | None:
    with suppress(KeyError, ValueError, OverflowError, exceptions.InvalidHeader):
        return urllib3.Retry().parse_retry_after(reply.headers["Retry-After"])
    return None


def _without_login(url: str) -> str:
    parts = urlsplit(url)
    return urlunsplit(parts._replace(netloc=parts.netloc.rpartition("@")[2], fragment=""))


def _headers(endpoint: Endpoint) -> urllib3.HTTPHeaderDict:
    release = "0"
    with suppress(PackageNotFoundError):
        release = version("shapefit")
    headers = urllib3.HTTPHeaderDict(
        {
            "Accept": "application/sparql-results+json",
            "Accept-Encoding": "gzip",
            "User-Agent": f"shapefit/{release} (learns and checks SHACL shapes; read queries only)",
        }
    )
    if login := _login(endpoint.url):
        headers["Authorization"] = f"Basic {base64.b64encode(':'.join(login).encode()).decode()}"
    headers.update(endpoint.headers)
    headers["Content-Type"] = "application/x-www-form-urlencoded"
    return headers


def _login(url: str) -> tuple[str, str] | None:
    """The `default` entry of a `.netrc` is not used: it would go to any host at all."""
    parts = urlsplit(url)
    if parts.username:
        return unquote(parts.username), unquote(parts.password or "")
    try:
        entry = netrc.netrc(os.environ.get("NETRC")).hosts.get(parts.hostname or "")
    except OSError:
        return None
    except (netrc.NetrcParseError, UnicodeError):
        # The parser's own message may quote a password.
        raise StoreError("Your .netrc has a mistake, or others may read it.") from None
    return (entry[0], entry[2]) if entry else None
