"""No control or direction-changing character reaches the terminal, and every format keeps its meaning."""

import json
import os
import unicodedata
from xml.etree.ElementTree import fromstring

import pytest
from pyoxigraph import RdfFormat, parse

from shapefit_core.common.controls import escape_controls
from tests.cli.running import ORDERS, shapefit, shapefit_process
from tests.files import written

#: Colour, a bell, going back over the line, the one-character form of ESC [, and right-to-left text.
NASTY = "\x1b[31m\x07\r\x7f\x9b2J\u202e\u2066\u200f"
LITERAL = json.dumps(NASTY)
#: The only such character that Turtle allows in a prefixed name.
MARK = "\u061c"

CHECKED = f"""
@prefix p{MARK}: <http://example.org/p/> .
ex:S sh:targetNode ex:a{MARK}, p{MARK}:b, {LITERAL} ; sh:class ex:K ; sh:message {LITERAL} .
"""
FITTED = f"""
ex:P{MARK} fit:positive ex:a{MARK} ; fit:negative ex:b ; fit:allow "values" .
ex:Q fit:positive ex:a{MARK} ; fit:negative ex:a2 .
ex:a{MARK} ex:p{MARK} {LITERAL} . ex:a2 ex:p{MARK} {LITERAL} . ex:b ex:p{MARK} "other" .
"""


def acts_on_a_screen(character):
    directions = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")
    return (
        unicodedata.category(character) in ("Cc", "Zl", "Zp")
        or unicodedata.bidirectional(character) in directions
        or character in ("\u200e", "\u200f", MARK)
    )


def harmless(run):
    assert [each for each in run.out + run.err if each != "\n" and acts_on_a_screen(each)] == []
    return run


def objects(turtle):
    return {quad.object.value for quad in parse(turtle, RdfFormat.TURTLE)}


def test_every_such_character_is_escaped_and_the_text_of_any_language_is_not():
    for character in filter(acts_on_a_screen, map(chr, range(0x10000))):
        assert escape_controls(f"a{character}") == f"a\\u{ord(character):04X}"
    words = "∃ é 注文 שלום می\u200cخواهم 👩\u200d🔬 \\"
    assert escape_controls(words) == words


def test_a_message_is_shown_with_escapes(tmp_path):
    run = harmless(shapefit("check", written(tmp_path, CHECKED)))
    assert r"error: \u001B[31m\u0007" in run.out


def test_a_report_means_the_same(tmp_path):
    path = written(tmp_path, CHECKED)
    nodes = {f"http://example.org/a{MARK}", "http://example.org/p/b"}
    assert objects(harmless(shapefit("check", path, "--format", "turtle")).out) >= {NASTY, *nodes}
    results = json.loads(harmless(shapefit("check", path, "--format", "json")).out)["results"]
    assert {result["focus"] for result in results} > nodes
    assert all("\x9b2J\u202e" in result["message"] for result in results)


def test_a_shape_means_the_same(tmp_path):
    def fitted(*options):
        return harmless(shapefit("fit", written(tmp_path, FITTED), *options)).out

    terms = {NASTY, f"http://example.org/p{MARK}"}
    assert r"\u009B2J\u202E" in fitted("--explain")
    assert objects(fitted("--format", "turtle")) >= terms
    assert objects(json.loads(fitted("--format", "json"))["problems"][0]["result"]["turtle"]) >= terms
    for options in ([], ["--shape", f"ex:P{MARK}"]):
        assert "\x9b2J\u202e" in "".join(fromstring(fitted("--format", "svg", *options)).itertext())


@pytest.mark.skipif(os.name != "posix", reason="needs any character in a file name")
@pytest.mark.parametrize(
    ("text", "command", "lines"),
    [(CHECKED, ["check"], 3), ("ex:a \x1b[2J .", ["check"], 1), (FITTED, ["fit", "--write"], 1)],
)
def test_a_file_name_neither_acts_nor_starts_a_line(tmp_path, text, command, lines):
    run = harmless(shapefit(*command, written(tmp_path, text, "\x1b[2J\nConforms.\u202e.ttl")))
    assert (run.out + run.err).count(r"\u001B[2J\u000AConforms.\u202E.ttl") == lines


def test_a_usage_error_is_escaped():
    assert r"--\u001B[31m" in harmless(shapefit("fit", ORDERS, f"--{NASTY}")).err


def test_what_a_library_prints_and_a_traceback_are_escaped():
    prelude = f"""
import logging, warnings, shapefit_core.cli.job as job
def solve(*_, **__):
    for say in (print, warnings.warn, logging.error):
        say({NASTY!r})
    raise ValueError({NASTY!r})
job.solve = solve
"""
    run = harmless(shapefit_process("fit", ORDERS, prelude=prelude, env=os.environ | {"PYTHONDEVMODE": "1"}))
    assert run.code == 70 and "Traceback" in run.err
    assert (run.out + run.err).count(r"\u001B[31m") == 4
