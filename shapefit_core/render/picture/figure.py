"""What a picture shows, before anything has a size or a place."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from shapefit_core.rdf.files.dataset import Part
from shapefit_core.rdf.terms import Term, Triple

#: Where a click leads: to the description of a node, or to one part of a triple.
Anchor = Term | tuple[Triple, Part]
#: `wrong` is for an example that the shape gets wrong, and `failure` for any place where it does not hold.
Colour = Literal["ink", "muted", "term", "match", "failure", "wrong"]


class Label(NamedTuple):
    text: str
    colour: Colour
    anchor: Anchor | None = None
    is_bold: bool = False


Line = tuple[Label, ...]


@dataclass(frozen=True)
class Box:
    """A node of the shape, or the step to one. Each note is an example, a sign, and the rest of a line."""

    heading: list[Line]
    notes: list[Line] = field(default_factory=list)
    is_step: bool = False


class Arrow(NamedTuple):
    """From one of `Figure.boxes` to another."""

    start: int
    end: int


@dataclass(frozen=True)
class Figure:
    boxes: list[Box] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    #: What had to be left out.
    notes: list[str] = field(default_factory=list)

    def add(self, box: Box) -> int:
        self.boxes.append(box)
        return len(self.boxes) - 1

    def connect(self, start: int, step: list[Line], end: int) -> None:
        middle = self.add(Box(step, is_step=True))
        self.arrows.extend([Arrow(start, middle), Arrow(middle, end)])
