"""Ways in which stores go wrong, for `servers.Faulty`."""


def status(code, headers=(), body=b""):
    def fault(reply):
        reply.status, reply.body = code, body
        reply.headers.update(headers)

    return fault


def hang_up(reply):
    raise ConnectionError


def _cut_off(reply):
    whole = reply.encoded()
    reply.body, reply.length = whole[: len(whole) // 2], len(whole)


def _broken(reply):
    reply.body = reply.encoded().removesuffix(b"]}}")


def _error_after_the_rows(reply):
    reply.body = reply.encoded() + b'{"code": "TimeLimitExceededException"}'


def _capped(reply):
    del reply.rows[4:]


def _capped_with_header(reply):
    _capped(reply)
    reply.headers["X-SPARQL-MaxRows"] = "4"


def _timed_out(reply):
    reply.rows[:] = [{"rows": {"type": "literal", "value": "0"}}]
    reply.headers["X-SQL-State"] = "S1TAT"


PARTIAL = {
    "cut off": _cut_off,
    "broken": _broken,
    "error after the rows": _error_after_the_rows,
    "capped in silence": _capped,
    "capped with a header": _capped_with_header,
    "empty": lambda reply: reply.rows.clear(),
    "timed out": _timed_out,
    "500": status(500),
}
