"""Programs that were written against a release keep working."""

import re
from argparse import ArgumentParser

import pytest

from tests.released.compare import breaches
from tests.released.recordings import RELEASES, recorded, recordings
from tests.released.uses import areas, perform
from tests.shared import ROOT

USES = areas(ROOT)


def replay(area, name, seen):
    found = breaches(seen, perform(USES[area][name]))
    assert not found, "\n".join(found)


@pytest.mark.parametrize(("area", "name", "seen"), recordings(*sorted(USES.keys() - {"abbreviations"})))
def test_a_use_goes_as_it_did(area, name, seen):
    replay(area, name, seen)


@pytest.mark.parametrize(("area", "name", "seen"), recordings("abbreviations"))
def test_an_abbreviation_means_what_it_did_beside_a_new_flag(area, name, seen, monkeypatch):
    flag, plain = re.findall(r"--\w+", name)[-1], ArgumentParser.__init__

    def with_a_rival(parser, *arguments, **options):
        plain(parser, *arguments, **options)
        parser.add_argument(f"{flag}-rival", action="store_true")

    monkeypatch.setattr(ArgumentParser, "__init__", with_a_rival)
    replay(area, name, seen)


def test_the_first_release_is_found():
    assert "12884c2" in [release.name for release in RELEASES]


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_each_long_flag_in_the_help_has_its_abbreviations_recorded(release):
    helps = {name[:-3]: seen for name, seen in recorded(release, "commands").items() if name.endswith(" -h")}
    listed = {
        (command, flag) for command, seen in helps.items() for flag in seen["including"] if flag[1] == "-"
    }
    abbreviated = {
        (max(filter(line.startswith, helps), key=len), re.findall(r"--\w+", line)[-1])
        for line in recorded(release, "abbreviations")
    }
    assert listed == abbreviated
