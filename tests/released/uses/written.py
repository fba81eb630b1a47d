"""Every way of writing to a file. The recorder keeps the files themselves too."""

from functools import partial
from pathlib import Path

from tests.released.statements import change
from tests.released.uses.programs import run
from tests.released.uses.wire import started

EX = "http://example.org/"
#: By the name under which the file is kept, its input and the flags that it was fitted with.
BY_COMMAND = {
    "star.ttl": ("orders.ttl", ""),
    "backward.ttl": ("mentors.ttl", ""),
    "alternatives.ttl": ("pets.ttl", "--goal alternatives"),
    "allowed.ttl": ("allowed.ttl", ""),
    "narrowed.ttl": ("narrowed.ttl", ""),
    "deep.ttl": ("deep.ttl", ""),
    "repeated.ttl": ("repeated.ttl", ""),
    "depth-bounded.ttl": ("ring.ttl", "--depth 6"),
    "recursive.ttl": ("ring.ttl", "--goal recursive --semantics supported"),
    "recursive-helper.ttl": ("lasso.ttl", "--goal recursive --semantics supported"),
    "brave.ttl": ("friends.ttl", "--semantics supported"),
    "replaced.ttl": ("outdated.ttl", ""),
    "linked.ttl": ("linked.ttl", ""),
}
#: The same for the editor, with the goal that it inserted.
BY_EDITOR = {
    "editor-marked.ttl": ("shop.ttl", "smallest"),
    "editor-specific.ttl": ("repeated.ttl", "specific"),
    "editor-recursive.ttl": ("lasso.ttl", "recursive"),
    "editor-alternatives.ttl": ("pets.ttl", "alternatives"),
    "editor-language.ttl": ("orders.ttl", "smallest"),
    "editor-allow.ttl": ("tickets.ttl", "smallest"),
    "editor-data.ttl": ("unlinked.ttl", "smallest"),
}


def by_command():
    """Each file before and after."""
    files = {}
    for kept, (name, flags) in BY_COMMAND.items():
        before = Path(name).read_text()
        run(f"shapefit fit {name} {flags} --write --replace")
        files[kept] = before, Path(name).read_text()
        Path(name).write_text(before)
    return files


def by_editor():
    files = {}
    with started(settings={"language": "EL"}) as editor:
        for kept, (name, goal) in BY_EDITOR.items():
            editor.open(name)
            before = editor.text
            for step in _FIRST_STEPS.get(kept, ()):
                editor.open(name, step(editor))
            shape = editor.request("shapefit/problems", uri=editor.uri)[0]["shape"]
            editor.execute("shapefit.insert", shape=shape, goal=goal)
            files[kept] = before, editor.edited(editor.edit)
    return files


def _mark(editor, **argument):
    editor.execute("shapefit.mark", **argument)
    return editor.edited(editor.edit)


def _fix(editor, adding):
    return next(text for _, text in editor.outcomes("fit:positive") if adding in text)


_FIRST_STEPS = {
    "editor-marked.ttl": [
        partial(_mark, node=f"{EX}lamp", mark="positive"),
        partial(_mark, node=f"{EX}sofa", mark="negative", shape=f"{EX}ProductShape"),
    ],
    "editor-language.ttl": [partial(_fix, adding='fit:language "EL*"')],
    "editor-allow.ttl": [partial(_fix, adding='fit:allow "values"')],
    "editor-data.ttl": [partial(_fix, adding='fit:data "shop.ttl"')],
}


def _changes(write):
    return {name: change(*texts) for name, texts in write().items()}


USES = {"--write": partial(_changes, by_command), "the editor": partial(_changes, by_editor)}
