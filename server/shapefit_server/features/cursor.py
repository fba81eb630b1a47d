"""What is under the cursor."""

from shapefit_core.project.problem import Problem
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.terms import Term, is_literal
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_server.workspace.snapshot import Snapshot


def term_at(snapshot: Snapshot, file: str, position: Position) -> tuple[Term, Location] | None:
    """The IRI or labelled blank node whose name the cursor touches."""
    document = snapshot.document(file)
    offset = document.offset(position)
    statement = document.statement_at(offset)
    if statement.kind == "directive":
        return None
    for token in reversed(statement.tokens):
        if token.span.start <= offset <= token.span.end and (term := statement.term(token)):
            return term, document.location(token.span)
    return None


def node_at(snapshot: Snapshot, file: str, position: Position) -> tuple[Term, Location] | None:
    """The subject or object, literals included, that the cursor touches."""
    document = snapshot.document(file)
    offset = document.offset(position)
    statement = document.statement_at(offset)
    named = term_at(snapshot, file, position)
    if named and any(named[0] in triple[::2] for triple in statement.triples):
        return named
    for (_, _, value), _, _, span in statement.written:
        if is_literal(value) and span.start <= offset <= span.end:
            return value, document.location(span)
    return None


def statement_at(snapshot: Snapshot, file: str, position: Position) -> Statement | None:
    """The statement around the cursor, counting all of its first and its last line."""
    document = snapshot.document(file)
    offset = document.offset(position)
    after = document.statement_at(offset)
    neighbours = [after, document.statement_at(max(0, after.start - 1))]
    if after.form == "opening":
        neighbours.append(document.statement_at(after.end))
    for statement in neighbours:
        start, end = statement.span
        if (
            statement.kind != "graph"
            and start < end
            and document.position(start).line <= position.line <= document.position(end).line
        ):
            return statement
    return None


def problem_at(snapshot: Snapshot, file: str, position: Position) -> Problem | None:
    """The problem that the statement around the cursor is about."""
    statement = statement_at(snapshot, file, position)
    subjects = {triple[0] for triple in statement.triples} if statement else set()
    problems = snapshot.studies[file].project.annotations.problems
    return next((problem for problem in problems if problem.shape in subjects), None)
