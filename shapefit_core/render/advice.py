"""The advice that accompanies an answer, as text and as JSON."""

from collections import Counter
from collections.abc import Sequence

from shapefit_core.advice.advice import Advice
from shapefit_core.advice.targets import Target
from shapefit_core.advice.why import Why
from shapefit_core.common.budget import GAPS, STORE_STOPS
from shapefit_core.common.words import counted
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.json import Json, result_json
from shapefit_core.render.text import bullet, paragraph, section
from shapefit_core.render.words.english import english
from shapefit_core.render.words.fixes import fix_title, target_title
from shapefit_core.render.words.why import suggestion_question, triple_text, why_sentence
from shapefit_core.solving.answer import Answer

_MOST_EXAMPLES_OF_A_SORT = 10
_MOST_TRIPLES_SHOWN = 20
_NARROWER = "Less of the store is read with fit:only, fit:ignore or --language EL."
_READING_LESS = {
    "slow": f"Allow more time with --timeout. {_NARROWER}",
    **dict.fromkeys(GAPS, _NARROWER),
}


def advice_text(project: Project, answer: Answer, advice: Advice) -> str:
    """Follows `answer_text`."""
    prefixes = project.prefixes
    blocks = [_whys_text(project, answer, advice.whys)]
    if advice.matches is not None:
        blocks.append(f"The shape matches {counted(advice.matches, 'node')} of the graph.")
    if advice.suggestion:
        question = suggestion_question(advice.suggestion, answer.problem, prefixes)
        blocks.append(paragraph(f"Next example to mark: {question}"))
    blocks += [paragraph(f"{target_title(target, prefixes)}.") for target in advice.targets]
    if fixes := [fix for fix in advice.fixes if not (advice.in_shacl and fix.terms == ("SHACL",))]:
        titles = (bullet(fix_title(fix, prefixes)) for fix in fixes)
        blocks.append("\n".join(["Each of these was checked to give a fitting:", *titles]))
    if advice.alternatives and advice.alternatives.result:
        options = (bullet(english(tree, prefixes)) for tree in advice.alternatives.result.trees)
        blocks.append(
            "\n".join(
                [
                    "A choice of shapes fits (sh:or, --goal alternatives). A node conforms if it either:",
                    *options,
                ]
            )
        )
    is_stores_fault = answer.stopped_by in STORE_STOPS
    if (
        answer.result is None
        and not (answer.loop or is_stores_fault)
        and answer.goal != "closest"
        and not advice.in_shacl
    ):
        more_time = "Allow more time with --timeout. " * (answer.stopped_by == "time")
        blocks.append(f"{more_time}--goal closest gives the shape that gets the fewest examples wrong.")
    if answer.stopped_by in _READING_LESS and not (answer.result and answer.result.kind == "smallest"):
        blocks.append(paragraph(_READING_LESS[answer.stopped_by]))
    return section(blocks)


def advice_json(project: Project, answer: Answer, advice: Advice) -> Json:
    return {
        "why": [_why_json(project, answer, why) for why in advice.whys],
        "matches": advice.matches,
        "next_example": iri_text(advice.suggestion.node) if advice.suggestion else None,
        "fixes": [
            {
                "kind": fix.kind,
                "terms": list(map(iri_text, fix.terms)),
                "text": fix_title(fix, project.prefixes),
            }
            for fix in advice.fixes
        ],
        "alternatives": result_json(project, advice.alternatives) if advice.alternatives else None,
        "in_shacl": result_json(project, advice.in_shacl) if advice.in_shacl else None,
        "targets": list(map(target_json, advice.targets)),
    }


def target_json(target: Target) -> Json:
    return {**target._asdict(), "parameter": iri_text(target.parameter), "value": iri_text(target.value)}


def _why_json(project: Project, answer: Answer, why: Why) -> Json:
    assert answer.result is not None
    return {
        "node": iri_text(why.node),
        "holds": why.holds,
        "text": why_sentence(why, answer.result, project.prefixes),
        "triples": [list(map(iri_text, triple)) for triple in why.triples],
    }


def _whys_text(project: Project, answer: Answer, whys: Sequence[Why]) -> str:
    """A few of each sort: positive or negative, and got right or wrong."""
    positives, seen = set(answer.problem.positives), Counter[tuple[bool, bool]]()
    lines: list[str] = []
    for why in whys:
        sort = why.node in positives, why.holds
        seen[sort] += 1
        lines += _why_lines(project, answer, why) if seen[sort] <= _MOST_EXAMPLES_OF_A_SORT else ()
    if hidden := sum(max(0, count - _MOST_EXAMPLES_OF_A_SORT) for count in seen.values()):
        lines.append(f"--format json explains {counted(hidden, 'more example')}.")
    return "\n".join(lines)


def _why_lines(project: Project, answer: Answer, why: Why) -> list[str]:
    """Each triple has its place in front, which terminals turn into a link."""
    assert answer.result is not None
    if not why.triples:
        return [paragraph(why_sentence(why, answer.result, project.prefixes))]
    lines = [f"{project.prefixes.shorten(why.node)} matches:"]
    for triple in why.triples[:_MOST_TRIPLES_SHOWN]:
        lines.append(
            f"  {project.dataset.locate(triple) or 'store'}: {triple_text(triple, project.prefixes)}"
        )
    if len(why.triples) > _MOST_TRIPLES_SHOWN:
        lines.append(f"  and {counted(len(why.triples) - _MOST_TRIPLES_SHOWN, 'more triple')}")
    return lines
