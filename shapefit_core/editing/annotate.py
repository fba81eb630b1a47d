"""Edits to annotations: marking examples, naming data files, and applying a fix to a problem.

Each raises `NotEditableError` where the change cannot be written.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

from shapefit_core.editing.old_constraints import triples_of
from shapefit_core.editing.rewrite import NotEditableError as NotEditableError
from shapefit_core.editing.rewrite import Rewrite, Rewrites, edited, source_named, statements_about
from shapefit_core.project.annotations import stated_choice
from shapefit_core.project.problem import Language, Problem, Semantics
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple, iri, literal
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.render.drafts import indented

Replacements = tuple[Replacement, ...]
Home = tuple[Source, Statement]


def mark(
    project: Project,
    shape: Term,
    node: Term,
    as_: Literal["positive", "negative", "none"],
    file: str | None = None,
    language: Language | None = None,
    more_positives: Sequence[Term] = (),
) -> Replacements:
    """Add, flip or remove an example.

    A new problem states `language`, and goes at the end of `file`, or of the first file. The last
    example takes a lone `fit:language "SHACL"` with it.
    """
    stated = triples_of(project.dataset.annotations, shape)
    marks = [(shape, FIT.positive, node), (shape, FIT.negative, node)]
    added = [(shape, FIT.positive, other) for other in more_positives]
    added += [triple for triple in marks if triple[1] == FIT[as_]]
    removed = [triple for triple in marks if triple not in added]
    if added and language and not stated:
        added.insert(0, (shape, FIT.language, literal(language)))
    lone = (shape, FIT.language, literal("SHACL"))
    if not added and set(stated).difference(removed) == {lone} != set(stated):
        removed.append(lone)
    return _change(project.dataset, added, removed, file)


def set_language(project: Project, problem: Problem, language: Language) -> Replacements:
    """It keeps clear of the end of each statement, so that it can go with the edit that writes the shape."""
    dataset, shape, rewrites = project.dataset, problem.shape, Rewrites(project.dataset)
    stated = triples_of(dataset.annotations, shape)
    old = [triple for triple in stated if triple[1] == FIT.language]
    for source, statement in statements_about(dataset, old) or statements_about(dataset, stated)[:1]:
        pair = f"{statement.prefixes.shorten(FIT.language)} {literal(language)}"
        if old:
            rewrites[source].change(statement, shape, old.__contains__, [pair])
        else:
            rewrites[source].add_pair_before(statement, stated, pair)
    return rewrites.replacements()


def add_data(project: Project, file: str, relative_path: str) -> Replacements:
    source = source_named(project.dataset, file)
    return _change(project.dataset, [(iri(source.base), FIT.data, literal(relative_path))], [], file)


def set_semantics(project: Project, semantics: Semantics, file: str) -> Replacements:
    return _change(project.dataset, *_semantics_change(project.dataset, semantics, file), file)


def restate(project: Project, old: Problem, new: Problem) -> Replacements:
    """Make the annotations that state `old` state `new`."""
    dataset, shape = project.dataset, old.shape
    before, after = set(_listed_triples(old)), set(_listed_triples(new))
    added, removed = sorted(after - before), sorted(before - after)
    if new.language != old.language:
        added.append((shape, FIT.language, literal(new.language)))
        removed += [triple for triple in triples_of(dataset.annotations, shape) if triple[1] == FIT.language]
    removed += [
        triple
        for triple in triples_of(dataset.annotations, shape)
        if triple[1] == FIT.allow and stated_choice(triple[2], sorted(old.allowed - new.allowed))
    ]
    home = dataset.source_of((shape, FIT.positive, old.positives[0])) or dataset.sources[0]
    if new.semantics != old.semantics:
        more_added, more_removed = _semantics_change(dataset, new.semantics, home.name)
        added, removed = added + more_added, removed + more_removed
    return _change(dataset, added, removed, home.name)


def _listed_triples(problem: Problem) -> list[Triple]:
    objects: dict[Term, Iterable[Term]] = {
        FIT.positive: problem.positives,
        FIT.negative: problem.negatives,
        FIT.only: problem.only or (),
        FIT.ignore: problem.ignored,
        FIT.allow: map(literal, problem.allowed),
    }
    return [(problem.shape, predicate, term) for predicate, terms in objects.items() for term in terms]


def _semantics_change(dataset: Dataset, semantics: Semantics, file: str) -> tuple[list[Triple], list[Triple]]:
    source = source_named(dataset, file)
    stated = [
        triple for triple in dataset.annotations if triple[1] == FIT.semantics and source.states(triple)
    ]
    wanted = (min(stated)[0] if stated else iri(source.base), FIT.semantics, literal(semantics))
    return [wanted], [triple for triple in stated if triple != wanted]


def _change(
    dataset: Dataset, added: Sequence[Triple], removed: Sequence[Triple], file: str | None
) -> Replacements:
    added = [triple for triple in added if not dataset.source_of(triple)]
    rewrites = Rewrites(dataset)
    for subject in sorted({triple[0] for triple in (*added, *removed)}):
        gained, lost = ([triple for triple in some if triple[0] == subject] for some in (added, removed))
        stated = triples_of(dataset.annotations, subject)
        homes = statements_about(dataset, stated if gained else lost)
        for source, statement in homes:
            here = [triple for triple in gained if _best_home(homes, triple)[1] is statement]
            if here or not set(lost).isdisjoint(statement.triples):
                _change_statement(rewrites[source], statement, subject, here, lost)
        if gained and not homes:
            source = source_named(dataset, file) if file else dataset.sources[0]
            _add_statement(rewrites[source], source, gained)
    replacements = rewrites.replacements()
    _check(edited(dataset, replacements), added)
    return replacements


def _best_home(homes: Sequence[Home], triple: Triple) -> Home:
    """The last statement that has the same predicate, or else the first."""
    alike = [home for home in homes if any(stated[:2] == triple[:2] for stated in home[1].triples)]
    return alike[-1] if alike else homes[0]


def _change_statement(
    rewrite: Rewrite, statement: Statement, subject: Term, gained: Sequence[Triple], lost: Sequence[Triple]
) -> None:
    objects = _objects_by_predicate(rewrite, statement.prefixes, gained)
    staying = {triple[1] for triple in statement.triples if triple[0] == subject and triple not in lost}
    name = rewrite.namer(statement.prefixes)
    pairs = [f"{name(term)} {', '.join(texts)}" for term, texts in objects.items() if term not in staying]
    continued = {term: texts for term, texts in objects.items() if term in staying}
    rewrite.change(statement, subject, lost.__contains__, pairs, continued)


def _objects_by_predicate(
    rewrite: Rewrite, prefixes: Prefixes, triples: Sequence[Triple]
) -> dict[Term, list[str]]:
    name = rewrite.namer(prefixes)
    objects: dict[Term, list[str]] = {}
    for _, predicate, object_ in triples:
        objects.setdefault(predicate, []).append(name(object_))
    return objects


def _add_statement(rewrite: Rewrite, source: Source, triples: Sequence[Triple]) -> None:
    """What holds for the whole file goes after its prefixes, and a new problem at its end."""
    subject, is_about_file = triples[0][0], triples[0][0] == iri(source.base)
    after, prefixes = None, rewrite.document.prefixes
    for statement in rewrite.document.statements() if is_about_file else ():
        if statement.kind != "directive":
            prefixes = statement.prefixes if after else prefixes
            break
        after = statement
    name, objects = rewrite.namer(prefixes), _objects_by_predicate(rewrite, prefixes, triples)
    pairs = " ;\n".join(f"{name(predicate)} {', '.join(texts)}" for predicate, texts in objects.items())
    text = f"<> {pairs} ." if is_about_file else f"{name(subject)}\n{indented(pairs, rewrite.indent(None))} ."
    rewrite.add_statements([text], after)


def _check(after: Dataset, added: Sequence[Triple]) -> None:
    stated = {triple[1:] for triple in after.annotations}
    for triple in added:
        if triple[1:] not in stated:
            if triple[2].startswith("_:"):
                raise NotEditableError(
                    "A blank node can be marked only by its label, in its own file. Give it an IRI."
                )
            raise NotEditableError("The file has a syntax error where this would go. Correct that first.")
