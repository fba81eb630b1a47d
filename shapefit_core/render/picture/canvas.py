"""Writes boxes, arrows and text as SVG. Everything goes through an XML tree, so a name is never markup."""

import math
from collections.abc import Iterator, Sequence
from unicodedata import combining, east_asian_width
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from shapefit_core.common.controls import escape_controls_in_xml
from shapefit_core.render.picture.figure import Anchor, Box, Label, Line
from shapefit_core.render.picture.layout import Point

#: Of the common monospaced fonts at 12 pixels, which is how text is measured without a font at hand.
CHARACTER_WIDTH = 7.3
LINE_HEIGHT = 18

LONGEST_LABEL = 44
_PADDING_X, _PADDING_Y = 10, 5
_XMLNS = "http://www.w3.org/2000/svg"

#: Each class in the light and in the dark. Attributes give the light colours, so no viewer needs CSS.
_FILLS = {
    "paper": ("#ffffff", "#1b1f24"),
    "box": ("#f6f8fa", "#262c33"),
    "pill": ("#ffffff", "#1b1f24"),
    "arrowhead": ("#59636e", "#9da7b3"),
    "ink": ("#1f2328", "#e6edf3"),
    "muted": ("#59636e", "#9da7b3"),
    "term": ("#0b5cad", "#6cb6ff"),
    "match": ("#1a7f37", "#57d275"),
    "failure": ("#cf222e", "#ff7b72"),
    "wrong": ("#9a6700", "#e3b341"),
}
_STROKES = {"arrow": _FILLS["arrowhead"], **dict.fromkeys(["box", "pill", "rule"], ("#afb8c1", "#59636e"))}


def size_of(box: Box) -> tuple[int, int]:
    indent = _name_column(box)
    ends = [_width(line) for line in box.heading] + [indent + _width(note[1:]) for note in box.notes]
    height = (len(box.heading) + len(box.notes)) * LINE_HEIGHT + (4 if box.notes else 2) * _PADDING_Y
    return math.ceil(max(ends) * CHARACTER_WIDTH) + 2 * _PADDING_X, height - 4 * box.is_step


class Canvas:
    def __init__(self, with_links: bool) -> None:
        #: The value of `data-link` on the labels with each anchor.
        self.links: dict[Anchor, str] = {}
        self._with_links = with_links
        self._content = Element("g", {"font-family": "Menlo, Consolas, 'DejaVu Sans Mono', monospace"})

    def document(self, width: int, height: int, title: str) -> str:
        svg = _page(width, height, title)
        svg.append(self._content)
        return _written(svg)

    def prose(self, label: Label, left: float, top: float) -> None:
        self._text(label, label.text, left, top).set("font-family", "system-ui, sans-serif")

    def box(self, box: Box, left: float, top: float) -> None:
        width, height = size_of(box)
        kind, radius = ("pill", 12) if box.is_step else ("box", 5)
        _shape(self._content, "rect", kind, x=left, y=top, width=width, height=height, rx=radius)
        top += _PADDING_Y - 2 * box.is_step
        for line in box.heading:
            self._line(line, left + (width - _width(line) * CHARACTER_WIDTH) / 2, top)
            top += LINE_HEIGHT
        if box.notes:
            rule = top + _PADDING_Y
            _shape(self._content, "line", "rule", x1=left, y1=rule, x2=left + width, y2=rule)
            top = rule + _PADDING_Y
        for note in box.notes:
            self._line(note[:1], left + _PADDING_X, top)
            self._line(note[1:], left + _PADDING_X + _name_column(box) * CHARACTER_WIDTH, top)
            top += LINE_HEIGHT

    def arrow(self, curve: Sequence[Point], tip: Point, has_head: bool) -> None:
        path = f"M{_points(curve[:1])}C{_points(curve[1:])}" + f"L{_points([tip])}" * (not has_head)
        _shape(self._content, "path", "arrow", d=path)
        if has_head:
            x, y = curve[-1]
            across_x, across_y = (tip[1] - y) / 2, (x - tip[0]) / 2
            corners = [tip, (x + across_x, y + across_y), (x - across_x, y - across_y)]
            _shape(self._content, "polygon", "arrowhead", points=_points(corners))

    def _line(self, line: Line, left: float, top: float) -> None:
        for label in line:
            text = self._text(label, _clipped(label.text), left, top)
            if text.text != label.text:
                SubElement(text, "title").text = label.text
            left += (_width((label,)) + 1) * CHARACTER_WIDTH

    def _text(self, label: Label, text: str, left: float, top: float) -> Element:
        element = _shape(self._content, "text", label.colour, x=left, y=top + LINE_HEIGHT - 5)
        element.text = text
        if label.is_bold:
            element.set("font-weight", "bold")
        if label.anchor and self._with_links:
            element.set("data-link", self.links.setdefault(label.anchor, str(len(self.links))))
        return element


def stacked(documents: Sequence[str]) -> str:
    """One document that shows those of a `Canvas` below each other."""
    pages = [fromstring(document.replace(f' xmlns="{_XMLNS}"', "", 1)) for document in documents]
    width = max((int(page.attrib["width"]) for page in pages), default=1)
    svg = _page(width, sum(int(page.attrib["height"]) for page in pages) or 1, "Shapes")
    top = 0
    for page in pages:
        if top:
            _shape(svg, "line", "rule", x1=0, y1=top, x2=width, y2=top)
        SubElement(svg, "g", transform=f"translate(0 {top})").extend(page.findall("g"))
        top += int(page.attrib["height"])
    return _written(svg)


def _written(svg: Element) -> str:
    return escape_controls_in_xml(tostring(svg, encoding="unicode"))


def _page(width: int, height: int, title: str) -> Element:
    frame = {"width": str(width), "height": str(height), "viewBox": f"0 0 {width} {height}"}
    svg = Element("svg", {"xmlns": _XMLNS, **frame, "font-size": "12", "aria-label": title})
    SubElement(svg, "style").text = f"@media (prefers-color-scheme: dark) {{ {' '.join(_dark_rules())} }}"
    _shape(svg, "rect", "paper", width=width, height=height)
    return svg


def _dark_rules() -> Iterator[str]:
    for attribute, colours in (("fill", _FILLS), ("stroke", _STROKES)):
        yield from (f".{kind} {{ {attribute}: {dark} }}" for kind, (_, dark) in colours.items())


def _shape(parent: Element, tag: str, kind: str, **geometry: float | str) -> Element:
    attributes = {name: v if isinstance(v, str) else f"{round(v, 1):g}" for name, v in geometry.items()}
    attributes |= {"class": kind, "fill": _FILLS[kind][0] if kind in _FILLS else "none"}
    if kind in _STROKES:
        attributes["stroke"] = _STROKES[kind][0]
    return SubElement(parent, tag, attributes)


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _name_column(box: Box) -> int:
    return max((_width(note[:1]) + 2 for note in box.notes), default=0)


def _width(line: Line) -> int:
    """In columns, with one between labels."""
    text = " ".join(_clipped(label.text) for label in line)
    return sum(2 if east_asian_width(letter) in "WF" else not combining(letter) for letter in text)


def _clipped(text: str) -> str:
    """Long IRIs differ at their end, so most of what is kept comes from there."""
    kept = LONGEST_LABEL // 3
    return text if len(text) <= LONGEST_LABEL else f"{text[:kept]}…{text[-2 * kept :]}"
