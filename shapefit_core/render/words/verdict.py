"""An answer's verdict in words: a headline, and how it falls short of what was asked."""

from collections.abc import Iterable

from shapefit_core.common.budget import STORE_STOPS
from shapefit_core.common.words import counted, listed
from shapefit_core.project.problem import Marked
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term
from shapefit_core.render.words.contrast import contrast_text
from shapefit_core.solving.answer import MOST_WRITTEN_NODES, Answer, Kind, Result

_KINDS: dict[Kind, str] = {
    "smallest": "smallest fitting",
    "fitting": "a fitting",
    "most-specific": "most specific fitting",
    "depth-bounded": "what the positives share to depth {depth}",
    "recursive": "exact recursive shape",
    "closest": "closest shape (inexact)",
    "alternatives": "a choice of {choices} shapes that fits",
    "likeliest": "likeliest fitting",
    "profile": "profile",
}
STOPS = {
    "time": "Time ran out",
    "memory": "The memory limit was reached",
    "cancelled": "The work was stopped",
    **STORE_STOPS,
}


def headline(answer: Answer, in_shacl: Answer | None = None) -> str:
    """Such as "smallest fitting, 1 step". `in_shacl` is an answer that is shown beside this one."""
    verdict = {"exists": "a fitting exists", "none": "no fitting", "unknown": "undecided"}[answer.fitting]
    result = answer.result
    if result is None and in_shacl and answer.fitting != "exists":
        other = "one" if answer.fitting == "none" else "a fitting"
        return f"{verdict} in {answer.language}, but {other} in SHACL"
    if result is None:
        return verdict
    kind = _KINDS[result.kind].format(depth=result.depth, choices=len(result.alternatives))
    kind += " so far" * (result.kind == "likeliest" and bool(answer.stopped_by))
    is_fitted = answer.fitting == "exists" or result.kind == "alternatives"
    return f"{verdict}; " * (not is_fitted) + f"{kind}, {size_of(result)}"


def size_of(result: Result) -> str:
    if result.constraints is None:
        return counted(result.steps, "step")
    return counted(len(result.constraints) + len(result.trees), "constraint")


def shortfall(answer: Answer, prefixes: Prefixes) -> str:
    """Empty where the answer is all that was asked for."""
    sentences = [_about_fitting(answer, prefixes), _about_result(answer, prefixes), _about_msf(answer)]
    return " ".join(filter(None, sentences))


def misses(missed: Marked, prefixes: Prefixes) -> str:
    """Such as "rejects the positive ex:a and accepts the negatives ex:b and ex:c"."""
    sides = (("rejects the positive", missed.positives), ("accepts the negative", missed.negatives))
    return " and ".join(
        f"{verb}{'s' * (len(nodes) > 1)} {_names(nodes, prefixes)}" for verb, nodes in sides if nodes
    )


def _about_fitting(answer: Answer, prefixes: Prefixes) -> str:
    if answer.loop:
        from shapefit_core.shacl.validation.words import describe_loop

        return describe_loop(answer.loop, answer.problem.semantics, prefixes.shorten)
    single = "single " * bool(answer.result and answer.result.alternatives)
    shape = single + ("shape" if answer.language == "SHACL" else f"{answer.language} shape")
    if answer.clash:
        clash = _clash(answer, answer.clash, prefixes)
        if answer.fitting == "unknown":
            return f"Not every list of values was tried. With those that were, no {shape} fits: {clash}"
        return f"No {shape} fits: {clash}"
    if answer.fitting == "none":
        return f"No {shape} fits these examples."
    if answer.fitting == "unknown":
        return f"{_stop(answer)} before a {single}fitting was found or ruled out.{_lower_bound(answer)}"
    return ""


def _clash(answer: Answer, clash: Marked, prefixes: Prefixes) -> str:
    """Sentences, of which the first has no capital."""
    positives, negatives = (_names(nodes, prefixes) for nodes in clash)
    if answer.language == "SHACL":
        gist = f"neither a constraint nor an ELI* shape accepts {positives} and rejects {negatives}."
    elif len(clash.negatives) != 1:
        gist = f"no one shape accepts {positives} and rejects {negatives}."
    else:
        gist = f"each one that accepts {positives} accepts {negatives} too."
    return f"{gist} {contrast_text(answer, answer.contrast, prefixes)}" if answer.contrast else gist


def _about_msf(answer: Answer) -> str:
    if answer.msf in (None, "exists") or answer.fitting != "exists":
        return ""
    is_recursive = answer.result is not None and answer.result.kind == "recursive"
    if answer.msf == "none" and is_recursive:
        return "Without recursion there is no most specific fitting, since a deeper shape always says more."
    if is_recursive:
        return "Whether a shape without recursion can say as much is not known."
    if answer.msf == "none":
        return "A deeper shape always says more, so there is no most specific fitting."
    if answer.result and answer.result.kind in ("smallest", "fitting") and answer.problem.allowed:
        return "Whether there is a most specific fitting is not known where fit:allow is needed."
    if answer.stopped_by:
        return f"{_stop(answer)} before a most specific fitting was found or ruled out."
    return "Whether there is a most specific fitting is not known."


def _about_result(answer: Answer, prefixes: Prefixes) -> str:
    result = answer.result
    if result is None:
        was_sought = answer.goal == "alternatives" and answer.fitting != "exists" and not answer.loop
        return _no_choice(answer) if was_sought else ""
    if not result.is_writable:
        return _too_large(result)
    if result.missed != Marked():
        is_cut_short = answer.fitting == "none" and answer.stopped_by in STORE_STOPS
        closer = f" {_stop(answer)} before a closer one was found or ruled out." * is_cut_short
        return f"This shape is inexact: it {misses(result.missed, prefixes)}.{closer}"
    if result.constraints is not None and answer.stopped_by:
        return f"{_stop(answer)} before every reason was weighed."
    if result.kind == "fitting" and answer.msf is None:
        return f"{_stop(answer)} before this shape was proved to be the smallest.{_lower_bound(answer)}"
    if result.kind == "depth-bounded" and answer.goal == "recursive":
        return f"{_stop(answer)} before the recursive shape was complete."
    if result.kind == "depth-bounded":
        return f"This shape says all that the positives share, as far as depth {result.depth}."
    return ""


def _no_choice(answer: Answer) -> str:
    from shapefit_core.fitting.alternatives import MOST_ALTERNATIVES, most_alternatives

    positives = len(answer.problem.positives)
    is_hopeless = answer.clash is None or len(answer.clash.positives) == 1
    if is_hopeless or most_alternatives(positives) == MOST_ALTERNATIVES:
        return "No small choice of shapes was found either."
    return (
        "No small choice of shapes was found either. A choice needs about two positives for each of its"
        f" shapes, and there are only {positives}: add more examples of each kind."
    )


def _too_large(result: Result) -> str:
    return (
        f"The shape has {result.node_count:,} nodes, and the limit for writing one is {MOST_WRITTEN_NODES:,}."
        " Ask for a smaller depth, or narrow the signature with fit:only."
    )


def _stop(answer: Answer) -> str:
    return STOPS.get(answer.stopped_by or "", "The search ended")


def _lower_bound(answer: Answer) -> str:
    if answer.lower_bound == 0:
        return ""
    return f" No fitting has fewer than {counted(answer.lower_bound, 'step')}."


def _names(nodes: Iterable[Term], prefixes: Prefixes) -> str:
    return listed([prefixes.shorten(node) for node in nodes], most=20)
