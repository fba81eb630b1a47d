"""Keeping the server quick to answer while a search runs, although Python runs one thread at a time."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

#: After this long a request is no longer a quick one, and shares the processor with the search.
_LONGEST_PAUSE_SECONDS = 0.1


class RightOfWay:
    """Messages and requests claim it, and searches give way whenever they poll their budget."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._claims = 0
        self._claimed_at = 0.0

    def claim(self) -> None:
        with self._changed:
            self._claims += 1
            self._claimed_at = time.monotonic()

    def release(self) -> None:
        with self._changed:
            self._claims -= 1
            if not self._claims:
                self._changed.notify_all()

    @contextmanager
    def claimed(self) -> Iterator[None]:
        self.claim()
        try:
            yield
        finally:
            self.release()

    def give_way(self) -> None:
        if self._claims and (seconds := self._claimed_at + _LONGEST_PAUSE_SECONDS - time.monotonic()) > 0:
            with self._changed:
                self._changed.wait_for(lambda: not self._claims, seconds)
