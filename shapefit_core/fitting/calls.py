"""Recursion on the heap. In a generator, write `result = yield call()` where you would recurse."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

Result = TypeVar("Result")
Call: TypeAlias = Generator[Any, Any, Result]


def run(call: Call[Result]) -> Result:
    pauses = stepwise(call)
    while True:
        try:
            next(pauses)
        except StopIteration as returned:
            result: Result = returned.value
            return result


def stepwise(call: Call[Result]) -> Generator[None, None, Result]:
    """Run `call`, pausing before each nested call, so that the caller can put it aside for a while."""
    stack: list[Call[Any]] = [call]
    result: Result | None = None
    while True:
        try:
            stack.append(stack[-1].send(result))
            result = None
            yield
        except StopIteration as returned:
            stack.pop()
            result = returned.value
            if not stack:
                return returned.value  # type: ignore[no-any-return]


def pause() -> Call[None]:
    """A call that does nothing, so that `stepwise` can pause in the middle of long work."""
    yield from ()
