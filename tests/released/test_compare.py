"""The comparer lets the product grow, and lets no promise slip."""

import copy

import pytest

from tests.released.compare import breaches
from tests.released.recordings import RELEASES, recorded

TURTLE = "@prefix ex: <http://example.org/> . ex:S ex:p [ ex:q 1 ] ."
DROP, ALLOW = {"kind": "drop", "text": "Drop it"}, {"kind": "allow", "text": "Allow it"}


@pytest.mark.parametrize(
    ("before", "now"),
    [
        ({"a": [{"b": 1}]}, {"new": 0, "a": [{"b": 1, "new": 0}]}),
        ({"reason": "No shape fits."}, {"reason": "Nothing fits."}),
        ({"notes": ["Old."]}, {"notes": ["New.", "More."]}),
        ({"seconds": 0.5}, {"seconds": 2}),
        ({"shape": "_:b1"}, {"shape": "_:b2"}),
        ({"results": [DROP, ALLOW]}, {"results": [ALLOW, DROP]}),
        ({"fixes": [DROP, ALLOW]}, {"fixes": [{"kind": "new"}, ALLOW, DROP | {"text": "Unmark it"}]}),
        ({"fixes": [{}, DROP]}, {"fixes": [DROP, ALLOW]}),
        ({"turtle": TURTLE}, {"turtle": "@base <http://example.org/> . _:x <q> 1 . <S> <p> _:x ."}),
    ],
)
def test_what_may_change(before, now):
    assert breaches(before, now) == []


@pytest.mark.parametrize(
    ("before", "now", "place"),
    [
        ({"a": {"b": None}}, {"a": {}}, "/a/b"),
        ({"fitting": "exists"}, {"fitting": "unknown"}, "/fitting"),
        ({"conforms": None}, {"conforms": False}, "/conforms"),
        ({"exit": 1}, {"exit": True}, "/exit"),
        ({"steps": 1}, {"steps": 1.0}, "/steps"),
        ({"seconds": 0.5}, {"seconds": "0.5"}, "/seconds"),
        ({"reason": "Why."}, {"reason": ["Why."]}, "/reason"),
        ({"reason": "Why."}, {"reason": ""}, "/reason"),
        ({"reason": ""}, {"reason": "Why."}, "/reason"),
        ({"shape": "_:b1"}, {"shape": "http://example.org/S"}, "/shape"),
        ({"problems": [1, 2]}, {"problems": [2, 2]}, "/problems/0"),
        ({"problems": [1]}, {"problems": [1, 2]}, "/problems"),
        ({"results": [DROP]}, {"results": [DROP, ALLOW]}, "/results"),
        ({"results": [DROP, ALLOW]}, {"results": [DROP, DROP]}, "/results"),
        ({"fixes": [DROP, DROP]}, {"fixes": [DROP, ALLOW]}, "/fixes"),
        ({"fixes": [DROP]}, {"fixes": [{"kind": "drop"}]}, "/fixes"),
        ({"notes": ["Old."]}, {"notes": []}, "/notes"),
        ({"turtle": TURTLE}, {"turtle": TURTLE.replace("1", "2")}, "/turtle"),
        ({"turtle": TURTLE}, {"turtle": TURTLE + " [] ex:q 1 ."}, "/turtle"),
    ],
)
def test_what_may_not(before, now, place):
    assert [breach.partition(":")[0] for breach in breaches(before, now)] == [place]


def objects_in(value):
    if isinstance(value, dict):
        yield value
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from objects_in(part)


@pytest.mark.parametrize(
    "name", ["fit tickets.ttl --format json --explain", "check friends.ttl --format json --semantics stable"]
)
def test_no_key_of_a_real_recording_can_go_or_change_its_type(name):
    seen = recorded(RELEASES[0], "commands")[name]
    now = copy.deepcopy(seen)
    for part in objects_in(now):
        for key, value in list(part.items()):
            del part[key]
            assert breaches(seen, now), key
            part[key] = 0 if isinstance(value, str) else "0"
            assert breaches(seen, now), key
            part[key] = value
    assert breaches(seen, now) == []
