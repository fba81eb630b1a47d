"""Abbreviations, in parsers that have been given rivals for each of their flags."""

from argparse import ArgumentParser

import pytest

from shapefit_core.cli import abbreviations
from shapefit_core.cli.abbreviations import spelled_out
from shapefit_core.cli.parser import parse_arguments
from shapefit_server.protocol import main as server
from tests.cli.running import shapefit


@pytest.fixture
def rivals(monkeypatch):
    plain = ArgumentParser.__init__

    def with_rivals(parser, *arguments, **options):
        plain(parser, *arguments, **options)
        for start in ("rep", "d", "g", "e", "sh", "se", "ver", "h", "st", "cl", "form"):
            parser.add_argument(f"--{start}-one", f"--{start}-other", action="store_true")

    monkeypatch.setattr(ArgumentParser, "__init__", with_rivals)


def test_new_flags_do_not_take_an_abbreviation(rivals):
    short = "fit a.ttl --w --rep --d 2 --g=specific --e --sh=ex:a=b --se stable b.ttl --form json"
    full = "fit a.ttl --write --replace --depth 2 --goal specific --explain --shape ex:a=b"
    full += " --semantics stable b.ttl --format json"
    assert parse_arguments(short.split()) == parse_arguments(full.split())
    assert parse_arguments(["check", "a.ttl", "--sh", "s.ttl"]).shapes == ["s.ttl"]
    assert shapefit("--ver") == shapefit("--version")
    arguments = server.parse_arguments(["--st", "--cl=7"])
    assert (arguments.stdio, arguments.clientProcessId) == (True, 7)


def test_new_flags_can_be_abbreviated_too(rivals):
    arguments = parse_arguments(["fit", "a.ttl", "--rep-on"])
    assert (arguments.rep_one, arguments.replace) == (True, False)


def test_what_was_ambiguous_is_still_refused():
    run = shapefit("fit", "a.ttl", "--s", "stable")
    assert run.code == 2
    assert "ambiguous" in run.err


@pytest.mark.parametrize(
    "line", ["fit -- --rep", "fit rep -r --=x", "fit --ver", "check --rep", "another --ver --rep"]
)
def test_other_words_stay(line):
    assert spelled_out("shapefit", line.split()) == line.split()


def test_the_oldest_release_decides(monkeypatch):
    monkeypatch.setitem(abbreviations._RELEASED, "tool", ["replace", "repair diff"])
    assert spelled_out("tool", ["--rep", "--repa", "--d=1"]) == ["--replace", "--repair", "--diff=1"]
