"""An answer as a picture: the shape as a tree of boxes, each saying how the examples fare there."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Location
from shapefit_core.render.picture.canvas import CHARACTER_WIDTH, LINE_HEIGHT, Canvas, size_of, stacked
from shapefit_core.render.picture.figure import Anchor, Figure, Label
from shapefit_core.render.picture.layout import Layout, lay_out
from shapefit_core.render.picture.scene import figure_of
from shapefit_core.render.words.english import english, lead
from shapefit_core.render.words.verdict import headline, shortfall
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.task import Task

_MARGIN = 16
_NARROWEST_CAPTION, _WIDEST_CAPTION = 380, 720
_MOST_CAPTION_LINES = 8
_MOST_STEPS_IN_WORDS = 4


@dataclass(frozen=True)
class Picture:
    svg: str
    #: The place in the source for each `data-link` attribute in `svg`.
    links: Mapping[str, Location]


def answer_picture(task: Task, answer: Answer, budget: Budget, with_links: bool = True) -> Picture:
    """Once `budget` is spent, the examples are left unexplained. Links cost a second reading of big files."""
    figure = figure_of(task, answer, budget)
    layout = lay_out(list(map(size_of, figure.boxes)), [(arrow.start, arrow.end) for arrow in figure.arrows])
    caption_width = min(max(layout.width, _NARROWEST_CAPTION), _WIDEST_CAPTION)
    canvas = Canvas(with_links)
    top = _MARGIN
    for paragraph in _caption(task.project, answer, figure):
        top = _write(canvas, paragraph, top, caption_width)
    top += _MARGIN // 2
    _draw(canvas, figure, layout, top)
    width, height = max(layout.width, caption_width) + 2 * _MARGIN, top + layout.height + _MARGIN
    svg = canvas.document(
        width, height, f"{task.project.prefixes.shorten(answer.problem.shape)}: {headline(answer)}"
    )
    located = {link: _locate(task.project.dataset, anchor) for anchor, link in canvas.links.items()}
    return Picture(svg, {link: location for link, location in located.items() if location})


def pictures_svg(pictures: Sequence[Picture]) -> str:
    """One document with the pictures below each other."""
    return pictures[0].svg if len(pictures) == 1 else stacked([picture.svg for picture in pictures])


def _caption(project: Project, answer: Answer, figure: Figure) -> list[Label]:
    verdict, prefixes = headline(answer), project.prefixes
    paragraphs = [Label(verdict[0].upper() + verdict[1:], "ink", is_bold=True)]
    if not project.dataset.is_complete:
        paragraphs.append(Label("Provisional: part of the graph has errors and is left out.", "wrong"))
    if answer.result and answer.result.steps <= _MOST_STEPS_IN_WORDS:
        paragraphs.append(Label(f"{lead(answer.result)} {english(answer.result, prefixes)}.", "ink"))
    paragraphs.append(Label(shortfall(answer, prefixes), "ink"))
    if answer.result and answer.result.brave:
        paragraphs.append(Label("It fits under some readings of the recursive shapes only.", "wrong"))
    return [*paragraphs, *(Label(note, "muted") for note in figure.notes)]


def _write(canvas: Canvas, paragraph: Label, top: int, width: int) -> int:
    """Returns where the next paragraph starts."""
    columns = int(width / CHARACTER_WIDTH)
    text = paragraph.text[: 2 * columns * _MOST_CAPTION_LINES]
    lines = textwrap.wrap(
        text, columns, break_on_hyphens=False, max_lines=_MOST_CAPTION_LINES, placeholder=" …"
    )
    for index, line in enumerate(lines):
        canvas.prose(paragraph._replace(text=line), _MARGIN, top + index * LINE_HEIGHT)
    return top + len(lines) * LINE_HEIGHT + 4 * bool(lines)


def _draw(canvas: Canvas, figure: Figure, layout: Layout, top: int) -> None:
    for arrow, (curve, tip) in zip(figure.arrows, layout.routes, strict=True):
        points = [(x + _MARGIN, y + top) for x, y in (*curve, tip)]
        canvas.arrow(points[:-1], points[-1], has_head=not figure.boxes[arrow.end].is_step)
    for box, (x, y) in zip(figure.boxes, layout.corners, strict=True):
        canvas.box(box, x + _MARGIN, y + top)


def _locate(dataset: Dataset, anchor: Anchor) -> Location | None:
    return dataset.locate_node(anchor) if isinstance(anchor, str) else dataset.locate(*anchor)
