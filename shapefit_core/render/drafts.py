"""A draft as Turtle, laid out as people write shapes."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from shapefit_core.rdf.terms import Term, literal
from shapefit_core.rdf.turtle.breaks import WIDEST_INLINE, fits_one_line
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import QUALIFIED_COUNTS
from shapefit_core.shacl.reading.drafts import Draft, Part
from shapefit_core.shacl.reading.paths import SEQUENCE, Path, fold

Name = Callable[[Term], str]

INDENT = "    "


def pairs_of(draft: Draft, name: Name, indent: str) -> list[str]:
    """Each is a predicate with its object. Lines end in LF, and are not yet indented as a whole."""
    path = [f"{name(SH.path)} {path_turtle(draft.path, name)}"] if draft.path else []
    return path + [
        f"{name(predicate)} {text}"
        for part in draft.parts
        for predicate, text in _spelled(part, draft, name, indent)
    ]


def value_text(value: Term | Draft, name: Name, indent: str) -> str:
    return bracketed(pairs_of(value, name, indent), indent) if isinstance(value, Draft) else name(value)


def path_turtle(path: Path, name: Name) -> str:
    def combine(term: Term, operands: list[str]) -> str:
        if not operands:
            return name(term)
        inner = operands[0] if len(operands) == 1 else f"( {' '.join(operands)} )"
        return inner if term == SEQUENCE else f"[ {name(term)} {inner} ]"

    return fold(path, combine)


def bracketed(pairs: Sequence[str], indent: str) -> str:
    inline = f"[ {' ; '.join(pairs)} ]"
    if "\n" not in inline and fits_one_line(len(pairs), len(inline)):
        return inline
    return block(pairs, indent)


def block(pairs: Sequence[str], indent: str) -> str:
    """In brackets, one to a line."""
    body = " ;\n".join(pairs)
    return f"[\n{indented(body, indent)}\n]"


def indented(text: str, indent: str) -> str:
    return indent + text.replace("\n", "\n" + indent)


def _spelled(part: Part, owner: Draft, name: Name, indent: str) -> Iterator[tuple[Term, str]]:
    text_of = partial(value_text, name=name, indent=indent)
    parameter, value, arguments = part
    if parameter in QUALIFIED_COUNTS and part == next(
        p for p in owner.parts if p.parameter in QUALIFIED_COUNTS
    ):
        yield SH.qualifiedValueShape, text_of(arguments[0])
    yield parameter, text_of(value) if value else collection(list(map(text_of, arguments)), indent)
    if parameter == SH.pattern and arguments != (literal(""),):
        yield SH.flags, text_of(arguments[0])
    if parameter == SH.closed and (ignored := [each for each in arguments if each not in _declared(owner)]):
        yield SH.ignoredProperties, collection(list(map(text_of, ignored)), indent)


def _declared(shape: Draft) -> set[Term | Draft]:
    """The predicates that a closed shape allows without listing them."""
    properties = (part.value for part in shape.parts if part.parameter == SH.property)
    return {each.path[0].term for each in properties if isinstance(each, Draft) and each.path}


def collection(members: Sequence[str], indent: str) -> str:
    inline, lines = f"( {' '.join(members)} )", "\n".join(members)
    return (
        inline if len(inline) <= WIDEST_INLINE and "\n" not in inline else f"(\n{indented(lines, indent)}\n)"
    )
