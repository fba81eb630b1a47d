"""What must hold of every text. The property tests and the fuzz targets share these."""

import re
from collections import Counter
from unittest.mock import patch

from pyoxigraph import RdfFormat

from shapefit_core.rdf import blanks
from shapefit_core.rdf.files.bulk import read_bulk
from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import tokenize
from shapefit_core.rdf.terms import is_literal
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.formatting import formatted
from shapefit_core.rdf.turtle.splitter import without_marks
from shapefit_core.rdf.turtle.syntax import first_unexpected
from shapefit_core.rdf.vocabulary import RDF

BASE = "file:///folder/file.ttl"


def parse(text, base=BASE, syntax=RdfFormat.TURTLE):
    return Document.parse(text, "file.ttl", base, syntax)


def assert_readers_agree(text, base=BASE, syntax=RdfFormat.TURTLE):
    """Reading statement by statement gives what pyoxigraph makes of the whole text."""
    document = parse(text, base, syntax)
    assert document.text == text
    try:
        packed, prefixes, _ = read_bulk(text, syntax, base)
    except ParseError:
        assert document.errors or "\ufeff" in text
    else:
        assert not document.errors
        assert list(document.triples()) == packed.triples()
        assert document.prefixes == prefixes
    return document


def assert_spans_are_right(document):
    """The text at each span means its term, and an anonymous node has one place and no other node has it."""
    for statement in document.statements():
        if statement.is_broken or statement.kind == "graph":
            continue
        assert statement.form != "plain" or first_unexpected(without_marks(statement.text)) is None
        assert Counter(written.triple for written in statement.written) == Counter(statement.triples)
        tokens = {token.span: token for token in statement.tokens}
        places = {}
        for triple, *spans in statement.written:
            is_implied = triple[1] in (RDF.first, RDF.rest, RDF.reifies)
            for part, (term, span) in enumerate(zip(triple, spans, strict=True)):
                text = statement.text[span.start - statement.start : span.end - statement.start]
                if is_implied and not (part == 2 and triple[1] == RDF.first):
                    continue
                if blanks.is_anonymous(term):
                    assert text.startswith(("[", "(", "<<", "~", "{|"))
                    assert places.setdefault(term, span) == span
                elif span in tokens and not is_literal(term):
                    assert statement.term(tokens[span]) == term
                elif is_literal(term):
                    assert next(parse(f"{_header(statement)} [] a {text} .").triples())[2] == term
        assert len(set(places.values())) == len(places)


def assert_edits_equal_fresh_parses(text, edits, block_length=40, syntax=RdfFormat.TURTLE):
    """Blocks are made tiny, so that short texts have many."""
    with patch("shapefit_core.rdf.turtle.blocks.BLOCK_LENGTH", block_length):
        document = parse(text, syntax=syntax)
        triples = Counter(document.triples())
        for share, length, new_text in edits:
            start = round(share * len(text))
            end = min(start + length, len(text))
            text = text[:start] + new_text + text[end:]
            document, added, removed = document.edited(start, end, new_text)
            assert not Counter(removed) - triples
            triples = triples - Counter(removed) + Counter(added)
            fresh = parse(text, syntax=syntax)
            assert _observed(document) == _observed(fresh)
            assert triples == Counter(fresh.triples())
    return document


def assert_formatting_is_safe(document, indent="    "):
    """It keeps the tokens, the comments and the triples, and doing it again changes nothing."""
    text = formatted(document, indent)
    after = parse(text, document.base, document.syntax)
    assert not after.errors
    assert [token.text for token in tokenize(text)] == [token.text for token in tokenize(document.text)]
    assert list(after.triples()) == list(document.triples())
    assert formatted(after, indent) == text
    return text


def assert_lines_are_right(document):
    starts = [0, *(line_end.end() for line_end in re.finditer("\r\n|\r|\n", document.text))]
    lines = re.split("\r\n|\r|\n", document.text)
    assert [document.line(number) for number in range(document.line_count)] == lines
    for number, (start, line) in enumerate(zip(starts, lines, strict=True)):
        for column in (0, len(line) // 2, len(line)):
            assert document.position(start + column) == (number, column)
            assert document.offset(Position(number, column)) == start + column
        assert document.offset(Position(number, len(line) + 5)) == start + len(line)


def _observed(document):
    statements = [
        (each.start, each.text, each.form, each.prefixes, each.triples) for each in document.statements()
    ]
    return statements, document.errors, document.prefixes


def _header(statement):
    declarations = "".join(f"PREFIX {name}: <{iri}> " for name, iri in statement.prefixes.namespaces.items())
    return f"BASE <{statement.prefixes.base}> {declarations}"
