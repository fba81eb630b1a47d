"""Each flag, capability, diagnostic code, command, request and setting of the language server."""

import re
import subprocess
import sys
import time
from xml.etree import ElementTree

from tests.released.statements import change
from tests.released.uses.commands import write_long_problem
from tests.released.uses.wire import started

EX = "http://example.org/"
_DIAGNOSED = """orders tickets outdated friends rivals unchecked bad-syntax bad-annotation bad-shape"""
#: A shape that the editor starts may state this language, unless the settings give one.
_NEW_LANGUAGE = re.compile(r'\S+ fit:language "SHACL"')


def _lifecycle():
    with started("--stdio", encoding="utf-8") as editor:
        capabilities = _offers(editor.initialized["capabilities"])
        seen = {"name": editor.initialized["serverInfo"]["name"], "capabilities": capabilities}
        editor.request("shutdown")
        editor.notify("exit")
        return seen | {"exit": editor.process.wait()}


def _offers(capability):
    """For LSP, `true` is an offer without options, and `false` is no offer."""
    if isinstance(capability, dict):
        return {name: _offers(value) for name, value in capability.items() if value is not False}
    return {} if capability is True else capability


def _editor_ends():
    with (
        subprocess.Popen([sys.executable, "-c", "open(0).read()"], stdin=subprocess.PIPE) as watched,
        started("--clientProcessId", str(watched.pid), encoding="utf-32") as editor,
    ):
        watched.communicate()
        return {
            "encoding": editor.initialized["capabilities"]["positionEncoding"],
            "exit": editor.process.wait(),
        }


def _opened(editor, name, text=None):
    """An error is a verdict, so no error may be added. Lesser diagnostics may."""
    diagnostics, status = editor.open(name, text)
    return {
        "errors": [each for each in diagnostics if each["severity"] == 1],
        "diagnostics": [each for each in diagnostics if each["severity"] != 1],
        "status": status,
    }


def _diagnostics():
    with started() as editor:
        return {
            name: _opened(editor, f"{name}.ttl")
            | {"problems": editor.request("shapefit/problems", uri=editor.uri)}
            for name in _DIAGNOSED.split()
        }


def _change(editor, text):
    seen = change(editor.text, text)
    return seen | {"added": [line for line in seen["added"] if not _NEW_LANGUAGE.fullmatch(line)]}


def _commands():
    def effect(name, command, /, **argument):
        editor.open(name)
        editor.messages.clear()
        seen = {"result": editor.execute(f"shapefit.{command}", **argument), "including": editor.messages[:]}
        return seen | {"edit": editor.edit and _change(editor, editor.edited(editor.edit))}

    def mark(**argument):
        return effect("orders.ttl", "mark", **argument)

    aborted, staff = {"shape": f"{EX}Aborted"}, {"shape": f"{EX}Staff", "goal": "smallest"}
    with started() as editor:
        return {
            "mark": mark(node=f"{EX}step2", mark="positive", **aborted),
            "mark in a file": mark(node=f"{EX}step3", mark="negative", problemUri=editor.uri, **aborted),
            "mark at a position": mark(position=editor.at("ex:done3"), mark="negative", **aborted),
            "mark a literal": effect(
                "linked.ttl", "mark", node='"Ana"', mark="negative", shape=f"{EX}HasName"
            ),
            "flip": mark(node=f"{EX}order2", mark="negative", **aborted),
            "unmark": mark(node=f"{EX}order2", mark="none", **aborted),
            "unmark everywhere": effect("narrowed.ttl", "mark", node=f"{EX}ben", mark="none"),
            "start a shape": mark(node=f"{EX}abort1", mark="positive"),
            "start a named shape": mark(node=f"{EX}abort1", mark="positive", name="Final"),
            "bad mark": mark(node=f"{EX}abort1", mark="nonsense"),
            "insert": effect("orders.ttl", "insert", goal="smallest", **aborted),
            "insert over constraints": effect("outdated.ttl", "insert", **staff),
            "replace": effect("outdated.ttl", "insert", replace=True, **staff),
            "insert in vain": effect("tickets.ttl", "insert", shape=f"{EX}Urgent", goal="smallest"),
            "explain": effect("orders.ttl", "explain", **aborted),
        }


def _actions():
    def offered(name, word):
        editor.open(name)
        outcomes = dict.fromkeys(editor.outcomes(word))
        return {"actions": [{"kind": kind} | _change(editor, text) for kind, text in outcomes]}

    with started() as editor:
        return {
            "insert": offered("deep.ttl", "fit:positive"),
            "replace": offered("outdated.ttl", "fit:positive"),
            "fix": offered("tickets.ttl", "fit:positive"),
            "choice": offered("pets.ttl", "fit:positive"),
            "widen": offered("too-narrow.ttl", "fit:ignore"),
            "mark": offered("outdated.ttl", "ex:ben"),
            "spelling": offered("bad-annotation.ttl", "fit:negatve"),
            "data": offered("unlinked.ttl", "fit:positive"),
        }


def _lenses(editor):
    """They are complete once there is a next example, which may be any node."""
    while "shapefit.mark" not in str(lenses := editor.ask("codeLens")):
        time.sleep(0.05)
    for lens in lenses:
        for argument in lens["command"].get("arguments", ()):
            if "node" in argument:
                argument["node"] = argument["node"].startswith(EX)
    return lenses


def _picture(editor, **params):
    picture = editor.request("shapefit/picture", uri=editor.uri, **params)
    if picture is None:
        return None
    root = ElementTree.fromstring(picture["svg"])
    links = [picture["links"][each.get("data-link")] for each in root.iterfind(".//*[@data-link]")]
    return {key: picture[key] for key in ("shape", "name")} | {
        "root": root.tag,
        "a link": {"uri": links[0]["uri"], "including": sorted(links[0]["range"])},
    }


def _requests():
    with started() as editor:
        editor.open("mentors.ttl")
        node, whole = editor.at("ex:ana"), {"start": editor.at("# Only"), "end": editor.at("\n")}
        seen = {"lenses": _lenses(editor)}
        hover = editor.ask("hover", position=editor.at("ex:Mentor"))["contents"]
        hints = editor.ask("inlayHint", range=whole)
        completions = editor.ask("completion", position=editor.at("positive"))["items"]
        seen |= {
            "hover": {"kind": hover["kind"], "text": hover["value"]},
            "hints": {"including": [hint["position"] for hint in hints]},
            "completion": {"including": sorted(item["label"] for item in completions)},
            "definition": editor.ask("definition", position=editor.at("ex:dia")),
            "references": editor.ask("references", position=node, context={"includeDeclaration": True}),
            "rename": editor.ask("rename", position=node, newName="ex:anna"),
            "outline": {"including": [symbol["name"] for symbol in editor.ask("documentSymbol")]},
            "symbols": {
                "including": [each["name"] for each in editor.request("workspace/symbol", query="cem")]
            },
            "folds": {"including": editor.ask("foldingRange")},
        }
        editor.open("narrowed.ttl")
        seen |= {
            "first picture": _picture(editor),
            "picture of a shape": _picture(editor, shape=f"{EX}Only"),
            "picture at a position": _picture(editor, shape=f"{EX}Ignoring", position=editor.at("ex:Only")),
            "without a uri": editor.request("shapefit/problems", shape=f"{EX}Only"),
        }
        editor.open("shop.ttl")
        return seen | {"no picture": _picture(editor)}


def _settings():
    def verdict(name):
        seen = _opened(editor, name)
        return {"errors": [each["code"] for each in seen["errors"]], "status": seen["status"]}

    def configured(name, settings):
        editor.messages.clear()
        editor.notify("workspace/didChangeConfiguration", settings=settings)
        return verdict(name) | {"including": editor.messages[:]}

    write_long_problem()
    with started(settings={"language": "EL", "semantics": "supported"}, capabilities={}) as editor:
        seen = {"first language": verdict("orders.ttl"), "first semantics": verdict("friends.ttl")}
        editor.execute("shapefit.mark", node=f"{EX}ben", mark="positive", name="New")
        seen["new shape"] = {"form": list(editor.edit)} | change(editor.text, editor.edited(editor.edit))
        for language in ("ELI", "EL*", "EL", "ELI*", "nonsense"):
            seen[f"language {language}"] = configured("orders.ttl", {"shapefit": {"language": language}})
        for semantics in ("stable", "supported", "well-founded"):
            seen[f"semantics {semantics}"] = configured("friends.ttl", {"semantics": semantics})
        return seen | {"timeLimit": configured("long.ttl", {"timeLimit": 1e-9})}


USES = {
    "lifecycle": _lifecycle,
    "the editor ends": _editor_ends,
    "diagnostics": _diagnostics,
    "commands": _commands,
    "code actions": _actions,
    "requests": _requests,
    "settings": _settings,
}
