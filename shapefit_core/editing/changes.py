"""Changes to written constraints as changes to their text, in the layout that the shape has."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from shapefit_core.editing.old_constraints import OldConstraints, blank_parts, kept_words, triples_of
from shapefit_core.editing.rewrite import NotEditableError, Rewrite, Rewrites, statements_about
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.render.drafts import Name, pairs_of, value_text
from shapefit_core.repairing.change import Change
from shapefit_core.shacl.reading.definitions import CONSTRAINT_PARAMETERS, Constraint
from shapefit_core.shacl.reading.drafts import Draft, Part
from shapefit_core.shacl.reading.paths import PathPart


def change_replacements(project: Project, changes: Sequence[Change]) -> tuple[Replacement, ...]:
    """Raises `NotEditableError`."""
    editor = _Editor(project, Rewrites(project.dataset))
    removed: list[Triple] = []
    for change in changes:
        if change.old and change.new:
            removed += editor.replace(change.old, change.new)
        elif change.new:
            editor.add(change.shape, change.new)
        elif change.old:
            removed += _with_modifiers(project, change.old)
    editor.remove(removed)
    return editor.rewrites.replacements()


@dataclass(frozen=True)
class _Editor:
    project: Project
    rewrites: Rewrites

    def add(self, shape: Term, *parts: Part) -> None:
        """Beside its other properties, or else its path, or else wherever it is described."""
        triples = triples_of(self.project.dataset.shapes, shape)
        alike = [[t for t in triples if t[1] == predicate] for predicate in (parts[0].parameter, SH.path)]
        draft = Draft(tuple(self._unless_declared(shape, part) for part in parts))
        for rewrite, statement in self._places(next(filter(None, alike), triples))[-1:]:
            name, indent = rewrite.namer(statement.prefixes), rewrite.indent(statement)
            rewrite.add_pairs(statement, shape, pairs_of(draft, name, indent))
            return
        raise NotEditableError("A shape that says nothing yet cannot be given a constraint here.")

    def replace(self, old: Constraint, new: Part) -> list[Triple]:
        """Returns the triples that are left to remove."""
        if old.parameter == new.parameter == SH.closed:
            self._allow(old, new.arguments[len(old.arguments) :])
        elif old.parameter == new.parameter and not new.value:
            self._extend(old.triple, new.arguments[len(old.arguments) :])
        elif old.parameter == new.parameter:
            self._overwrite(old.triple, "object", partial(value_text, new.value))
        elif old.arguments and old.arguments == new.arguments and self._is_alone(old.triple):
            self._overwrite(old.triple, "predicate", lambda name, _: name(new.parameter))
        elif self._is_alone(old.triple):
            self._overwrite(old.triple, "predicate", lambda name, _: name(new.parameter))
            self._overwrite(old.triple, "object", partial(_object_text, new))
        else:
            self.add(old.shape, new)
            return [old.triple]
        return []

    def remove(self, triples: Sequence[Triple]) -> None:
        """The names and messages inside them stay, as comments. A shape that is left bare stays a shape."""
        graph = self.project.dataset.shapes
        old = OldConstraints(frozenset(triples), frozenset(blank_parts(graph, (each[2] for each in triples))))
        for rewrite, statement in self._places(triples):
            for subject in {triple[0] for triple in old.own.intersection(statement.triples)} - old.parts:
                is_bare = is_iri(subject) and not any(
                    triple[2] == SH.NodeShape or triple[1] in CONSTRAINT_PARAMETERS | {SH.path}
                    for triple in set(triples_of(graph, subject)) - old.own
                )
                declaration = [f"a {rewrite.namer(statement.prefixes)(SH.NodeShape)}"] if is_bare else []
                rewrite.change(statement, subject, old.own.__contains__, declaration)
            rewrite.add_comments(statement, list(kept_words(statement, old)))

    def _allow(self, closed: Constraint, predicates: Sequence[Term | Draft]) -> None:
        """In the list of ignored properties if there is one, and else as a property shape each."""
        shape = closed.shape
        lists = [t for t in triples_of(self.project.dataset.shapes, shape) if t[1] == SH.ignoredProperties]
        if lists:
            self._extend(lists[0], predicates)
            return
        if closed.value == SH.ByTypes:
            # A property shape would count only at the types that this shape is for.
            self.add(shape, Part(SH.ignoredProperties, arguments=tuple(predicates)))
            return
        paths = [(PathPart(each),) for each in predicates if isinstance(each, str) and each != RDF.type]
        parts = [Part(SH.property, Draft((), path)) for path in paths]
        self.add(
            shape, *parts, *[Part(SH.ignoredProperties, arguments=(RDF.type,))] * (RDF.type in predicates)
        )

    def _extend(self, triple: Triple, members: Sequence[Term | Draft]) -> None:
        """Add to the end of the list that is the object of `triple`."""
        graph, first = self.project.dataset.shapes, None
        while triple[2] != RDF.nil:
            cell = {each[1]: each for each in triples_of(graph, triple[2])}
            first, triple = cell[RDF.first], cell[RDF.rest]
        for rewrite, statement in self._places([triple]):
            name, indent = rewrite.namer(statement.prefixes), rewrite.indent(statement)
            rewrite.extend_list(
                statement, first, triple, [value_text(each, name, indent) for each in members]
            )

    def _overwrite(self, triple: Triple, part: str, text: Callable[[Name, str], str]) -> None:
        for rewrite, statement in self._places([triple]):
            new = text(rewrite.namer(statement.prefixes), rewrite.indent(statement))
            for written in (each for each in statement.written if each.triple == triple):
                rewrite.overwrite(statement, getattr(written, part), new)

    def _is_alone(self, triple: Triple) -> bool:
        """Whether no other object shares its predicate, as in `sh:class ex:A, ex:B`."""
        return not any(
            other.triple != triple and other.predicate == written.predicate
            for _, statement in self._places([triple])
            if (written := statement.find(triple))
            for other in statement.written
        )

    def _unless_declared(self, shape: Term, part: Part) -> Part:
        """A closed shape need not list the properties that it has shapes for."""
        if part.parameter != SH.closed:
            return part
        definitions = self.project.catalogue.definitions
        paths = [
            definitions[c.value].path for c in definitions[shape].constraints if c.parameter == SH.property
        ]
        return part._replace(arguments=tuple(p for p in part.arguments if (PathPart(str(p)),) not in paths))

    def _places(self, triples: Iterable[Triple]) -> list[tuple[Rewrite, Statement]]:
        found = statements_about(self.project.dataset, triples)
        return [(self.rewrites[source], statement) for source, statement in found]


def _object_text(part: Part, name: Name, indent: str) -> str:
    return pairs_of(Draft((part,)), name, indent)[0].partition(" ")[2]


def _with_modifiers(project: Project, constraint: Constraint) -> Iterator[Triple]:
    """A pattern's flags mean nothing without it, and some validators refuse them."""
    yield constraint.triple
    triples = triples_of(project.dataset.shapes, constraint.shape)
    if constraint.parameter == SH.pattern and sum(each[1] == SH.pattern for each in triples) == 1:
        yield from (each for each in triples if each[1] == SH.flags)
