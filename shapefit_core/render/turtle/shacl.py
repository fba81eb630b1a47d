"""A result as SHACL Core constraints in Turtle, with named helpers for shared, deep and recursive parts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from shapefit_core.common.memo import Memo
from shapefit_core.constraints.assembly import assembled
from shapefit_core.fitting.shape import Atom, Link, Step
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import FIT, SH
from shapefit_core.render.drafts import block, bracketed, collection, indented, pairs_of
from shapefit_core.render.layout import is_written_flat, named_rows
from shapefit_core.shacl.reading.drafts import Draft, Part, in_own_terms
from shapefit_core.solving.answer import Result, Table

_DEEPEST_INLINE_STEP = 4


@dataclass(frozen=True)
class Definition:
    """Lines end in LF. Each constraint is a predicate and its object, not yet indented as a whole."""

    constraints: tuple[str, ...]
    #: One whole statement for each helper.
    helpers: tuple[str, ...]


def define(
    shape: Term,
    result: Result,
    helper_names: Iterator[Term],
    name: Callable[[Term], str],
    indent: str,
    aliases: Mapping[Term, Term],
) -> Definition:
    """`name` spells a term, `indent` is one level of indentation, and `aliases` are the data's."""
    name = Memo(name).__getitem__
    helpers: list[str] = []
    options: list[list[str]] = []
    for table in result.tables:
        names = {row: next(helper_names) if row else shape for row in named_rows(table, _DEEPEST_INLINE_STEP)}
        writer = _Writer(table, names, name, indent, aliases)
        options.append(writer.constraints(0))
        for row, helper in names.items():
            if row:
                pairs = [f"{name(FIT.helperOf)} {name(shape)}", *writer.constraints(row)]
                helpers.append(shape_statement(helper, pairs, name, indent))
    if len(options) < 2:
        parts = (in_own_terms(part, aliases) for part in assembled(result.constraints or ()).parts)
        constraints = pairs_of(Draft(tuple(parts)), name, indent)
        return Definition((*constraints, *chain(*options)), tuple(helpers))
    members = "\n".join(_bracketed(option, indent) for option in options)
    return Definition((f"{name(SH['or'])} (\n{indented(members, indent)}\n)",), tuple(helpers))


def shape_statement(shape: Term, pairs: Sequence[str], name: Callable[[Term], str], indent: str) -> str:
    return f"{name(shape)} a {name(SH.NodeShape)}{continuation(pairs, indent)} ."


def continuation(pairs: Sequence[str], indent: str) -> str:
    """What follows an object to give its subject `pairs` as well."""
    return "".join(f" ;\n{indented(pair, indent)}" for pair in pairs)


@dataclass(frozen=True)
class _Writer:
    """Recurses, but no deeper than the helpers are apart."""

    table: Table
    names: dict[int, Term]
    name: Callable[[Term], str]
    indent: str
    aliases: Mapping[Term, Term]

    def constraints(self, row: int) -> list[str]:
        atoms, links = self.table[row]
        properties = (self._pair(SH.property, self._property(link)) for link in links)
        return [*map(self._atom, atoms), *properties]

    def _atom(self, atom: Atom) -> str:
        if atom.other_names:
            members = list(map(self.name, (atom.name, *atom.other_names)))
            return self._pair(SH["in"], collection(members, self.indent))
        parameter = {"class": "class", "datatype": "datatype", "shape": "node", "value": "hasValue"}[
            atom.kind
        ]
        part = in_own_terms(Part(SH[parameter], atom.name), self.aliases)
        return pairs_of(Draft((part,)), self.name, self.indent)[0]

    def _property(self, link: Link) -> str:
        path = self._pair(SH.path, self._path(link.step))
        if is_written_flat(self.table, link):
            atoms = self.table[link.to].atoms
            demand = self._atom(atoms[0]) if atoms else self._pair(SH.minCount, str(link.at_least))
            return bracketed([path, demand], self.indent)
        helper = self.names.get(link.to)
        below = self.name(helper) if helper else _bracketed(self.constraints(link.to), self.indent)
        count = self._pair(SH.qualifiedMinCount, str(link.at_least))
        return _bracketed([path, self._pair(SH.qualifiedValueShape, below), count], self.indent)

    def _path(self, step: Step) -> str:
        path = self.name(step.predicate)
        if step.inverse:
            path = f"[ {self._pair(SH.inversePath, path)} ]"
        return f"[ {self._pair(SH.zeroOrMorePath, path)} ]" if step.star else path

    def _pair(self, predicate: Term, object_text: str) -> str:
        return f"{self.name(predicate)} {object_text}"


def _bracketed(pairs: Sequence[str], indent: str) -> str:
    return bracketed(pairs, indent) if len(pairs) == 1 else block(pairs, indent) if pairs else "[]"
