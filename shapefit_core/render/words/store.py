"""What to know about an answer whose data is in a store."""

from collections.abc import Iterator

from shapefit_core.constraints.assembly import assembled
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_literal
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Draft
from shapefit_core.solving.answer import Answer, Reading, Result

_OF_SPELLING = frozenset([SH.datatype, SH.pattern, SH.minLength, SH.maxLength, SH.equals, SH.disjoint])
#: A store may round a number, or put 0 for one that is ill-formed.
_OF_VALUE = frozenset(
    [SH.minInclusive, SH.maxInclusive, SH.minExclusive, SH.maxExclusive, SH.lessThan, SH.lessThanOrEquals]
)
_REWRITING = 'A store may rewrite literals, such as "01" to 1 and xsd:int to xsd:integer.'


def about_store(project: Project, answer: Answer, reading: Reading) -> Iterator[str]:
    yield from when_read(reading, has_shape=bool(answer.result))
    if not any(map(_is_typed, project.dataset.data.table.terms)):
        return
    if answer.result and _tests_spelling(answer.result):
        yield f"{_REWRITING} This shape tests them, so it may judge the data's source files otherwise."
    elif answer.clash and (answer.language == "SHACL" or answer.problem.allowed or answer.problem.only):
        yield f"{_REWRITING} A shape may fit the data's source files."


def when_read(reading: Reading, has_shape: bool) -> Iterator[str]:
    if reading.read_at:
        when = reading.read_at.replace("T", " at ").replace("Z", " UTC")
        again = f" The shape was {'not ' * (not reading.verified)}tested again with fresh reads."
        yield f"{reading.endpoint} was read on {when}." + again * has_shape


def _tests_spelling(result: Result) -> bool:
    atoms = {atom for table in result.tables for row in table for atom in row.atoms}
    if any(atom.kind == "datatype" or any(map(_is_typed, (atom.name, *atom.other_names))) for atom in atoms):
        return True
    return _has_such_a_part(assembled(result.constraints or ()))


def _has_such_a_part(shape: Draft) -> bool:
    for parameter, value, arguments in shape.parts:
        inner = (value, *arguments)
        names_one = parameter in (SH.hasValue, SH["in"]) and any(_is_typed(str(each)) for each in inner)
        if parameter in _OF_SPELLING | _OF_VALUE or names_one:
            return True
        if any(_has_such_a_part(each) for each in inner if isinstance(each, Draft)):
            return True
    return False


def _is_typed(term: Term) -> bool:
    return term.endswith(">") and is_literal(term)
