"""What a kind of test must say about itself. Each kind is a file in `kinds/`.

A test does not know how to judge a node. It gives its SHACL, and the validator does that.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar, Literal

from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.drafts import Part

Name = Callable[[Term], str]


class Test(ABC):
    #: A `term` test looks at how each value is written, and a `node` test at what the graph says of it. A
    #: `property` test looks at a holder's values together. A `shape` test of each value needs a node shape.
    about: ClassVar[Literal["term", "node", "property", "shape"]] = "term"

    @classmethod
    @abstractmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        """Tests that `kept` may pass, the narrowest first. What to forbid is suggested by `suspect`."""

    @property
    @abstractmethod
    def part(self) -> Part:
        """The test in SHACL."""

    @property
    @abstractmethod
    def rarity(self) -> float:
        """In bits: how unusual it is for an author to write this."""

    @abstractmethod
    def words(self, name: Name, path: str) -> str:
        """What is true of each value, as in "is an IRI". For a `property` test, of the holder of `path`."""

    def surprises(self, kept: Survey) -> float:
        """How many valid nodes can be expected to break the test, in as many again as have kept it."""
        return 1

    def excuse(self, kept: Survey, culprit: int) -> float:
        """In bits: how much likelier than usual it is that valid data breaks the test as this value does."""
        return 0

    def support(self, survey: Survey) -> int:
        """How many chances to break the test there were."""
        return len(survey.holders) if self.about == "property" else survey.seen

    def describes(self, kept: Survey) -> bool:
        """Whether it is worth saying unasked, in a profile, and not only to reject an example."""
        return False

    @property
    def caution(self) -> float:
        """In bits: a profile says it only where its doubt is this much lower than it needs to be for any."""
        return self.rarity

    def implies(self, other: Test, scope: Scope) -> bool:
        """Whether `other`, at the same place, need not be said beside this."""
        return False

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """If `broken` is of this kind: what would let its nodes pass, the least change first."""
        yield from ()
