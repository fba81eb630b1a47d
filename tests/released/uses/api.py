"""Each name, signature, attribute and exception of the Python API."""

import inspect
import time
from collections.abc import Set
from dataclasses import astuple
from functools import partial
from itertools import count
from operator import attrgetter
from pathlib import Path
from unittest.mock import patch
from xml.etree import ElementTree

import rdflib

import shapefit_core as api
from tests.released.uses.commands import w3c_report, write_long_problem

EX = rdflib.Namespace("http://example.org/")
_CALLABLES = """fit check Explanation Fit.explain Fit.fixes Fit.graph Fit.json Fit.matches
Fit.next_example Fit.svg Fit.turtle Report.graph Report.json"""


def _names():
    [answer] = api.fit("orders.ttl")
    objects = [answer, answer.explain()[0], api.check("people.ttl")]
    return {"including": api.__all__} | {
        type(each).__name__: {
            "exported": type(each) is getattr(api, type(each).__name__),
            "including": [name for name in dir(each) if not name.startswith("_")],
        }
        for each in objects
    }


def _signature(name):
    """A parameter may be added if it has a default, and takes no other's position."""
    parameters = inspect.signature(attrgetter(name)(api)).parameters.values()
    single = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return {
        "positions": dict(enumerate(each.name for each in parameters if each.kind < each.KEYWORD_ONLY)),
        "kinds": {f"{each.name}=": each.kind.name for each in parameters},
        "defaults": {
            f"{each.name}=": repr(each.default) for each in single if each.default is not each.empty
        },
        "required": [each.name for each in single if each.default is each.empty],
    }


def _attempt(call, *arguments, **options):
    """What it returns and the type of that, or every class under which its exception can be caught."""
    try:
        value = call(*arguments, **options)
    except Exception as error:
        return {
            "raises": {"including": [each.__name__ for each in type(error).__mro__[:-2]]},
            "text": str(error),
        }
    return {"type": type(value).__name__, "value": sorted(value) if isinstance(value, Set) else value}


def _fit(*data, **options):
    answers = api.fit(*data, **options)
    return {"type": type(answers).__name__, "answers": list(map(_answer, answers))}


def _answer(answer):
    names = ("shape", "fitting", "msf", "reason", "notes", "kind", "steps", "formula", "english", "missed")
    return {name: getattr(answer, name) for name in names} | {
        "types": {f"of {name}": type(getattr(answer, name)).__name__ for name in ("notes", "missed")},
        "text": str(answer),
    }


def _methods_with_a_shape():
    [answer] = api.fit("mentors.ttl")
    return {
        "turtle": answer.turtle(),
        "graph": {"turtle": answer.graph().serialize()},
        "json": answer.json(),
        "root": ElementTree.fromstring(answer.svg()).tag,
        "matches": _attempt(answer.matches),
        "next_example": answer.next_example(),
        "no fixes": _attempt(answer.fixes),
        "examples": list(map(_explanation, answer.explain())),
        "nodes": list(map(_explanation, answer.explain("ex:eve", str(EX.cem), EX.dia))),
        "absent node": _attempt(answer.explain, "ex:nobody"),
    }


def _explanation(why):
    is_value = why in {api.Explanation(*astuple(why))}
    return {
        "node": why.node,
        "holds": why.holds,
        "text": why.text,
        "tuples": repr(why.triples),
        "is a value": is_value,
    }


def _methods_without_a_shape():
    [answer] = api.fit("tickets.ttl")
    refused = {
        f"{name}()": _attempt(getattr(answer, name)) for name in ("turtle", "graph", "explain", "matches")
    }
    fixes = answer.fixes()
    return refused | {
        "json": answer.json(),
        "type": type(fixes).__name__,
        "fixes": [{"text": fix} for fix in fixes],
    }


def _out_of_time():
    write_long_problem()
    [answer] = api.fit("long.ttl", timeout=0)
    return {"fitting": answer.fitting}


def _methods_out_of_time():
    [answer] = api.fit("mentors.ttl")
    with patch("time.monotonic", count(time.monotonic(), 3600).__next__):
        return {"explain()": _attempt(answer.explain), "matches()": _attempt(answer.matches)}


def _check(*data, **options):
    report = api.check(*data, **options)
    return {"conforms": report.conforms, "notes": report.notes, "text": str(report)} | {
        "json": report.json(),
        "graph": w3c_report(report.graph()),
    }


def _check_graphs():
    return w3c_report(api.check(_graph("people.ttl"), shapes=[_graph("people-shapes.ttl")]).graph())


def _graph(name):
    return rdflib.Graph().parse(name)


def _input_error():
    try:
        api.fit("bad-annotation.ttl")
    except api.InputError as error:
        return {"place": str(error).partition(": ")[0]}


USES = {
    "names": _names,
    **{f"signature of {name}": partial(_signature, name) for name in _CALLABLES.split()},
    "fit several problems": partial(_fit, "narrowed.ttl"),
    "fit one problem": partial(_fit, Path("narrowed.ttl"), shape="ex:Only", timeout=20),
    "fit several files": partial(_fit, "unlinked.ttl", "shop.ttl", shape=str(EX.Priced)),
    "fit in a language": partial(_fit, "orders.ttl", language="el"),
    "fit a choice": partial(_fit, "pets.ttl", goal="Alternatives"),
    "fit to a depth": partial(_fit, "ring.ttl", goal="specific", depth=2),
    "fit recursively": partial(_fit, "ring.ttl", goal="recursive", semantics="supported"),
    "fit inexactly": partial(_fit, "tickets.ttl", goal="closest"),
    "fit in vain": partial(_fit, "tickets.ttl"),
    "fit a graph": lambda: _fit(
        _graph("people.ttl"), shape=EX.S, positives=[EX.ana], negatives=["ex:ben"], language="EL"
    ),
    "fit unnamed": partial(_fit, "people.ttl", positives="ex:ana", negatives=str(EX.ben), language="EL"),
    "fit out of time": _out_of_time,
    "methods with a shape": _methods_with_a_shape,
    "methods without a shape": _methods_without_a_shape,
    "methods out of time": _methods_out_of_time,
    "check": partial(_check, "friends.ttl", semantics="supported", timeout=20),
    "check with shapes": partial(_check, Path("people.ttl"), shapes="people-shapes.ttl"),
    "check graphs": _check_graphs,
    "check in part": partial(_check, "unchecked.ttl"),
    "place of a mistake": _input_error,
    "bad syntax": lambda: _attempt(api.check, "bad-syntax.ttl"),
    "missing file": lambda: _attempt(api.fit, "missing.ttl"),
    "unknown example": lambda: _attempt(api.fit, "people.ttl", positives=["ex:nobody"]),
    "no data": lambda: _attempt(api.fit),
    "bad data": lambda: _attempt(api.check, 7),
    "bad goal": lambda: _attempt(api.fit, "orders.ttl", goal="nonsense"),
    "bad language": lambda: _attempt(api.fit, "orders.ttl", language="nonsense"),
    "bad semantics": lambda: _attempt(api.check, "orders.ttl", semantics="nonsense"),
    "bad depth": lambda: _attempt(api.fit, "orders.ttl", depth=-1),
}
