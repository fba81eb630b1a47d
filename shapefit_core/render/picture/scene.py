"""Turns an answer into boxes, and notes in them where each example matches or fails."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest

from shapefit_core.advice.why import Failure, Match, Why, why
from shapefit_core.common.budget import Budget
from shapefit_core.common.words import counted, listed
from shapefit_core.constraints.place import Place
from shapefit_core.fitting.shape import Atom, Link
from shapefit_core.project.problem import Marked
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.render.picture.figure import Anchor, Box, Figure, Label, Line
from shapefit_core.render.picture.places import breach_notes, draw_places
from shapefit_core.solving.answer import Answer, Result, Table
from shapefit_core.solving.task import Task

MOST_EXAMPLES = 8
MOST_NODES = 40
_MOST_ATOMS = 6

_HOLDS, _FAILS, _FAILS_BELOW = Label("✓", "match"), Label("✗", "failure"), Label("·", "muted")


@dataclass(frozen=True)
class _Spot:
    """One place where a row is drawn. In a tree, a shared row is drawn wherever it occurs."""

    box: int
    row: int
    below: dict[Link, "_Spot"] = field(default_factory=dict)


def figure_of(task: Task, answer: Answer, budget: Budget) -> Figure:
    scene, result = _Scene(answer, task.project.prefixes), answer.result
    shown = _examples_to_show(answer)
    total = len(answer.problem.positives) + len(answer.problem.negatives)
    if len(shown) < total:
        scene.figure.notes.append(f"{len(shown)} of the {total:,} examples are shown.")
    if result is None or not result.is_writable:
        scene.list_examples(shown)
        return scene.figure
    places = draw_places(scene.figure, result.constraints or (), task.project.prefixes, MOST_NODES)
    roots = scene.draw(result)
    whys = {each.node: each for each in why(task, answer, budget, shown)}
    if len(whys) < len(shown):
        scene.figure.notes.append("Time ran out before every example was traced.")
    for example in shown:
        scene.trace(example, whys.get(example), roots, places)
    return scene.figure


def _examples_to_show(answer: Answer) -> list[Term]:
    """Those that are missed or clash have precedence, and positives and negatives take turns."""
    problem = answer.problem
    notable = answer.result.missed if answer.result else answer.clash or Marked()
    turns = chain(zip_longest(*notable), zip_longest(problem.positives, problem.negatives))
    chosen = list(dict.fromkeys(filter(None, chain.from_iterable(turns))))[:MOST_EXAMPLES]
    return [example for example in problem.positives + problem.negatives if example in chosen]


class _Scene:
    def __init__(self, answer: Answer, prefixes: Prefixes) -> None:
        self._answer, self._shorten = answer, prefixes.shorten
        title = self._name(answer.problem.shape)._replace(is_bold=True)
        self.figure = Figure([Box([(title,)])])

    def list_examples(self, examples: Sequence[Term]) -> None:
        clashing = set(chain.from_iterable(self._answer.clash or ()))
        for example in examples:
            note = (Label("!", "wrong"), Label("in the clash", "wrong")) if example in clashing else ()
            self._note(0, example, *note)

    def draw(self, result: Result) -> list[_Spot]:
        """The root of each table. A single one shares the first box with the shape's name."""
        tables = result.tables
        roots = [_Spot(0 if len(tables) == 1 else self.figure.add(Box([])), 0) for _ in tables]
        for index, (table, root) in enumerate(zip(tables, roots, strict=True)):
            if root.box:
                self.figure.connect(0, [(Label("or" if index else "either", "ink"),)], root.box)
            self._unfold(table, root, max(2, MOST_NODES // len(tables)), is_recursive=bool(result.recursive))
        return roots

    def trace(
        self, example: Term, explanation: Why | None, roots: Sequence[_Spot], places: dict[Place, int]
    ) -> None:
        assert self._answer.result is not None
        is_missed = example in chain.from_iterable(self._answer.result.missed)
        holds = (example in self._answer.problem.positives) != is_missed
        verdict = [Label("conforms" if holds else "does not conform", "muted")]
        breaches = dict(breach_notes(explanation, places, self._shorten)) if explanation else {}
        if 0 in breaches:
            verdict = [*verdict, *breaches.pop(0)]
        elif explanation and explanation.failures and roots[0].box == 0 and explanation.failures[0][0].atom:
            verdict = self._lack(explanation.failures[0][0].atom)
        if is_missed:
            verdict.append(Label("(wrong)", "wrong", is_bold=True))
        self._note(0, example, _HOLDS if holds else _FAILS, *verdict)
        for box, found in breaches.items():
            self._note(box, example, _FAILS, *found)
        if explanation and explanation.matches:
            self._trace_matches(example, explanation.matches, roots[explanation.table])
        elif explanation:
            for trail, root in zip(explanation.failures, roots, strict=True):
                self._trace_failures(example, trail, root)

    def _unfold(self, table: Table, root: _Spot, most_nodes: int, is_recursive: bool) -> None:
        """Breadth first, so that what is left out is what lies deepest."""
        spots, by_row = [root], {0: root}
        for spot in spots:
            atoms, links = table[spot.row]
            heading = self.figure.boxes[spot.box].heading
            heading += self._requirements(atoms) or [(Label("any node", "muted"),)] * (not heading)
            for link in links:
                target = by_row.get(link.to) if is_recursive else None
                if target is None and len(spots) < most_nodes:
                    target = by_row[link.to] = _Spot(self.figure.add(Box([])), link.to)
                    spots.append(target)
                if target and len(self.figure.arrows) < 4 * MOST_NODES:
                    spot.below[link] = target
                    self.figure.connect(spot.box, self._step(link), target.box)
            if hidden := len(links) - len(spot.below):
                heading.append((Label(f"… and {counted(hidden, 'path')} not drawn", "muted"),))

    def _trace_matches(self, example: Term, matches: Sequence[Match], root: _Spot) -> None:
        onward: dict[tuple[int, Term], list[Match]] = defaultdict(list)
        for match in matches:
            if match.parent is not None:
                onward[matches[match.parent].row, matches[match.parent].node].append(match)
        reached = [(root, matches[0])]
        by_box = {root.box: {example: matches[0]}}
        for spot, match in reached:
            for below in onward[spot.row, match.node]:
                target = spot.below.get(below.link) if below.link else None
                if target and by_box.setdefault(target.box, {}).setdefault(below.node, below) is below:
                    reached.append((target, below))
        for box, found in by_box.items():
            if box:
                self._note(box, example, _HOLDS, *self._witnesses(list(found.values())))

    def _trace_failures(self, example: Term, trail: Sequence[Failure], spot: _Spot) -> None:
        if spot.box:
            atom = trail[0].atom
            self._note(
                spot.box, example, *([_FAILS, *self._lack(atom)] if atom else [_FAILS_BELOW, _ONWARDS])
            )
        passed = {spot.box}
        for failure, following in zip_longest(trail, trail[1:]):
            if failure.link not in spot.below:
                return
            spot = spot.below[failure.link]
            note = self._failure(failure, failure.link, following, names_node=failure.node != example)
            # In a recursive shape, a trail may pass the same box again and again.
            if note[0] == _FAILS or spot.box not in passed:
                self._note(spot.box, example, *note)
            passed.add(spot.box)

    def _failure(self, failure: Failure, link: Link, following: Failure | None, names_node: bool) -> Line:
        """What became of `link`, for the box that it leads to."""
        if failure.ends == 0:
            lack = "is no value of" if link.step.inverse else "has no"
            subject = [self._name(failure.node)] * names_node
            return _FAILS, *subject, Label(f"{lack} {self._shorten(link.step.predicate)}", "ink")
        if failure.matching:
            return _FAILS, Label(f"only {failure.matching:,} of the {link.at_least:,} needed", "ink")
        if following is None or (following.atom and failure.ends > 1):
            return _FAILS, Label(f"none of the {counted(failure.ends, 'node')} reached", "ink")
        node = self._name(following.node, _end_of(following.path, link))
        if following.atom:
            return _FAILS, node, *self._lack(following.atom)
        return (
            _FAILS_BELOW,
            node,
            *[Label(f"(1 of {failure.ends:,})", "muted")] * (failure.ends > 1),
            _ONWARDS,
        )

    def _witnesses(self, matches: Sequence[Match]) -> list[Label]:
        labels = [self._name(match.node, _end_of(match.path, match.link)) for match in matches[:2]]
        if len(matches) > 2:
            labels.append(Label(f"and {len(matches) - 2:,} more", "muted"))
        elif len(matches) == 1 and matches[0].link and matches[0].link.step.star:
            labels.append(Label(f"({counted(len(matches[0].path), 'step')})", "muted"))
        return labels

    def _requirements(self, atoms: Sequence[Atom]) -> list[Line]:
        lines: list[Line] = [(Label(_VERBS[atom.kind], "muted"), self._atom(atom)) for atom in atoms]
        if len(lines) > _MOST_ATOMS:
            lines[_MOST_ATOMS - 1 :] = [(Label(f"… and {len(lines) - _MOST_ATOMS + 1:,} more", "muted"),)]
        return lines

    def _lack(self, atom: Atom) -> list[Label]:
        return [Label(_DENIALS[atom.kind], "ink"), self._atom(atom)._replace(is_bold=False)]

    def _atom(self, atom: Atom) -> Label:
        names = listed([self._shorten(name) for name in (atom.name, *atom.other_names)], "or", most=3)
        return Label(names, "ink", atom.name, is_bold=True)

    def _step(self, link: Link) -> list[Line]:
        predicate, inverse, star = link.step
        manner = ["backwards"] * inverse + ["0 or more times"] * star
        manner += [f"at least {link.at_least:,}"] * (link.at_least > 1)
        name = Label(self._shorten(predicate), "ink", is_bold=True)
        return [(name,), (Label(", ".join(manner), "muted"),)] if manner else [(name,)]

    def _note(self, box: int, example: Term, *rest: Label) -> None:
        is_positive = example in self._answer.problem.positives
        mark = (self._answer.problem.shape, FIT.positive if is_positive else FIT.negative, example)
        name = Label(f"{'+' if is_positive else '−'} {self._shorten(example)}", "ink", (mark, "object"))
        self.figure.boxes[box].notes.append((name, *rest))

    def _name(self, node: Term, anchor: Anchor | None = None) -> Label:
        return Label(self._shorten(node), "term", anchor or node)


_ONWARDS = Label("fails further on", "muted")
_VERBS = {"class": "a", "datatype": "of datatype", "shape": "conforms to", "value": "is"}
_DENIALS = {"class": "lacks class", "datatype": "lacks datatype", "shape": "fails", "value": "is not"}


def _end_of(path: Sequence[Triple], link: Link | None) -> Anchor | None:
    """Where the last triple of `path` names the node that it leads to."""
    return (path[-1], "subject" if link.step.inverse else "object") if path and link else None
