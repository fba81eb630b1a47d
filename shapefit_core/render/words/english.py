"""A shape in plain English, as what must be true of a node: "is an ex:Order and has an ex:next value"."""

from collections.abc import Iterator

from shapefit_core.common.words import listed, with_article
from shapefit_core.fitting.shape import Atom, Link, Shape
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.render.layout import named_rows, spelled_out
from shapefit_core.render.words.constraints import clause, clauses
from shapefit_core.solving.answer import Reason, Result, Table

_DEEPEST_INDENTATION = 8
_ANY_NODE = "it is any node at all"


def lead(result: Result) -> str:
    """What goes before `english` or `outline`."""
    return "A node conforms if" + " it" * (result.constraints is None)


def reason_text(reason: Reason, prefixes: Prefixes) -> str:
    """A clause, such as "it has at most one ex:code"."""
    return f"it {english(reason, prefixes)}" if isinstance(reason, Shape) else clause(reason, prefixes)


def english(result: Result | Shape, prefixes: Prefixes) -> str:
    """One sentence without its subject and full stop. Constraints each bring a subject of their own."""
    if isinstance(result, Result) and result.constraints is not None and result.is_writable:
        return _all_of(_conditions(result, prefixes))
    if isinstance(result, Result) and not result.is_writable:
        return f"matches a shape of {result.node_count:,} nodes"
    options = [_Wording(table, prefixes).sentence() for table in _tables(result)]
    return "either " * (len(options) > 1) + "; or ".join(options)


def briefly(result: Result, prefixes: Prefixes) -> str:
    """With its subject, and with paths in place of chains: "it reaches an ex:Abort by ex:next*"."""
    if not result.is_writable:
        return f"it {english(result, prefixes)}"
    trees = [f"it {_PathWording(table, prefixes).sentence()}" for table in result.tables]
    if result.constraints is None:
        return "; or ".join(trees)
    return _all_of([*clauses(result.constraints, prefixes), *trees] or [_ANY_NODE])


def outline(result: Result | Shape, prefixes: Prefixes) -> list[str]:
    """The same as a nested Markdown list, which reads better for a large shape."""
    if isinstance(result, Result) and result.constraints is not None and result.is_writable:
        return [f"- {each}" for each in _conditions(result, prefixes)]
    if isinstance(result, Result) and not result.is_writable:
        return [f"- {english(result, prefixes)}"]
    options = [_Wording(table, prefixes).outline() for table in _tables(result)]
    if len(options) == 1:
        return options[0]
    return [
        line
        for index, lines in enumerate(options)
        for line in ["- or" if index else "- either", *(f"  {line}" for line in lines)]
    ]


def _conditions(result: Result, prefixes: Prefixes) -> list[str]:
    trees = [reason_text(tree, prefixes) for tree in result.trees]
    return [*clauses(result.constraints or (), prefixes), *trees] or [_ANY_NODE]


def _all_of(said: list[str]) -> str:
    return "; ".join(said[:-1]) + "; and " * (len(said) > 1) + said[-1]


def _tables(result: Result | Shape) -> tuple[Table, ...]:
    return (result.rows(),) if isinstance(result, Shape) else result.tables


class _Wording:
    def __init__(self, table: Table, prefixes: Prefixes) -> None:
        self._table = table
        self._name = prefixes.shorten
        named = [row for row in named_rows(table, _DEEPEST_INDENTATION) if row]
        self._parts = {0: "this shape"} | {row: f"part {n}" for n, row in enumerate(named, start=1)}

    def sentence(self) -> str:
        text = spelled_out(0, self._sentence_pieces)
        for row, part in list(self._parts.items())[1:]:
            text += f"; a node matches {part} if it {spelled_out(row, self._sentence_pieces)}"
        return text

    def outline(self) -> list[str]:
        lines = list(self._outline_lines(0, ""))
        for row, part in list(self._parts.items())[1:]:
            lines += [f"- where a node matches {part} if it", *self._outline_lines(row, "  ")]
        return lines

    def _sentence_pieces(self, row: int) -> Iterator[str | int]:
        parts = self._clauses(row)
        for index, (text, below) in enumerate(parts):
            yield (" and " if len(parts) == 2 and parts[0][1] is None else ", and ") * (index > 0) + text
            if below is not None:
                # Brackets show which node each "and" continues, unless the sentence ends with this one.
                is_plain = len(self._clauses(below)) == 1 or (row in self._parts and len(parts) == 1)
                yield from (" ", below) if is_plain else (" (", below, ")")

    def _outline_lines(self, row: int, indentation: str) -> Iterator[str]:
        for text, below in self._clauses(row):
            if below is not None and len(parts := self._clauses(below)) == 1 and parts[0][1] is None:
                text, below = f"{text} {parts[0][0]}", None
            yield f"{indentation}- {text}"
            if below is not None:
                yield from self._outline_lines(below, indentation + "  ")

    def _clauses(self, row: int) -> list[tuple[str, int | None]]:
        """Each thing that the row asks, and the row whose clauses finish it."""
        atoms, links = self._table[row]
        parts: list[tuple[str, int | None]] = [(self._atom_clause(atom), None) for atom in atoms]
        return [*parts, *map(self._link_clause, links)] or [("is any node at all", None)]

    def _atom_clause(self, atom: Atom) -> str:
        name = self._name(atom.name)
        if atom.kind == "value":
            return "is " + listed([name, *map(self._name, atom.other_names)], "or")
        if atom.kind == "shape":
            return f"conforms to {name}"
        return f"is {with_article(name)}" + " literal" * (atom.kind == "datatype")

    def _link_clause(self, link: Link) -> tuple[str, int | None]:
        (_, inverse, star), name = link.step, self._name(link.step.predicate)
        atoms, links = self._table[link.to]
        end, that = "something", " that"
        if link.at_least > 1:
            end, that = f"at least {link.at_least} nodes", ", each of which"
        elif (inverse or star) and len(atoms) == 1 and not links and atoms[0].kind != "shape":
            end, atoms = self._atom_clause(atoms[0]).removeprefix("is "), ()
        if star and inverse:
            text = f"is reached by zero or more {name} steps from {end}"
        elif star:
            text = f"leads by zero or more {name} steps to {end}"
        elif inverse:
            text = f"is {with_article(name)} value of {end}"
        elif link.at_least > 1:
            text = f"has at least {link.at_least} {name} values"
        else:
            text = f"has {with_article(name)} value"
        return self._continued(text, that, link.to) if atoms or links else (text, None)

    def _continued(self, text: str, that: str, row: int) -> tuple[str, int | None]:
        if row in self._parts:
            return f"{text}{that} matches {self._parts[row]}", None
        return text + that, row


class _PathWording(_Wording):
    """A star or a chain of steps is written as a property path, as in violations."""

    def _link_clause(self, link: Link) -> tuple[str, int | None]:
        chain = self._chain(link)
        if len(chain) == 1 and not link.step.star:
            return super()._link_clause(link)
        path = "/".join(
            "^" * inverse + self._name(name) + "*" * star for (name, inverse, star), _, _ in chain
        )
        atoms, links = self._table[chain[-1].to]
        if len(atoms) == 1 and not links and atoms[0].kind != "shape":
            return f"reaches {self._atom_clause(atoms[0]).removeprefix('is ')} by {path}", None
        text = f"has {with_article(path)} value"
        return self._continued(text, " that", chain[-1].to) if atoms or links else (text, None)

    def _chain(self, link: Link) -> list[Link]:
        """It goes on through nodes of which nothing else is asked. A count would change its meaning."""
        chain = [link]
        while link.at_least == 1 and chain[-1].to not in self._parts:
            atoms, links = self._table[chain[-1].to]
            if atoms or len(links) != 1 or links[0].at_least > 1:
                break
            chain.append(links[0])
        return chain
