import pytest

from shapefit_core.project.problem import Problem
from tests.files import ex, project_of, written

DATA = "ex:alice ex:knows ex:bob .\nex:bob a ex:Person .\n"


def findings_of(folder, text):
    """Each finding as its severity, the text that it points at, and its message."""
    project = project_of(written(folder, DATA + text))
    document = project.dataset.sources[0].document
    return [
        (found.severity, document.slice(*map(document.offset, found.location[1:])), found.message)
        for found in project.annotations.findings
    ]


def test_every_term_is_read_and_strings_match_in_any_case(tmp_path):
    text = """<> fit:semantics "STABLE" .
        ex:P fit:positive ex:bob, ex:alice ; fit:negative ex:Person ; fit:language "el*" ;
            fit:only ex:knows, ex:Person ; fit:ignore ex:Person ; fit:allow "Counts", "values" .
        ex:Part fit:helperOf ex:P ."""
    annotations = project_of(written(tmp_path, DATA + text)).annotations
    assert annotations.findings == ()
    assert annotations.helpers == {ex("Part"): ex("P")}
    assert annotations.problems == (
        Problem(
            ex("P"),
            (ex("alice"), ex("bob")),
            (ex("Person"),),
            "EL*",
            "stable",
            only=frozenset({ex("knows"), ex("Person")}),
            ignored=frozenset({ex("Person")}),
            allowed=frozenset({"counts", "values"}),
            is_language_given=True,
        ),
    )


def test_flags_beat_annotations_which_beat_defaults(tmp_path):
    path = written(
        tmp_path, DATA + 'ex:P fit:positive ex:bob ; fit:language "EL" . ex:Q fit:positive ex:bob .'
    )

    def settings(**options):
        return [(p.language, p.semantics) for p in project_of(path, **options).annotations.problems]

    assert settings() == [("EL", "well-founded"), ("ELI*", "well-founded")]
    assert settings(default_language="ELI", default_semantics="stable") == [
        ("EL", "stable"),
        ("ELI", "stable"),
    ]
    assert settings(language="EL*", semantics="supported") == [("EL*", "supported")] * 2


def test_each_file_keeps_its_own_semantics(tmp_path):
    first = written(tmp_path, DATA + '<> fit:semantics "supported" . ex:P fit:positive ex:bob .')
    second = written(tmp_path, '<> fit:semantics "stable" . ex:Q fit:positive ex:bob .', "second.ttl")
    annotations = project_of(first, second).annotations
    assert [problem.semantics for problem in annotations.problems] == ["supported", "stable"]
    assert annotations.semantics == "supported"


@pytest.mark.parametrize(
    ("text", "token", "words"),
    [
        ("ex:P fit:postive ex:bob .", "fit:postive", "Did you mean fit:positive?"),
        ("ex:P fit:positive ex:bob ; fit:Negative ex:alice .", "fit:Negative", "Did you mean fit:negative?"),
        ("ex:P fit:positive ex:bob ; fit:zzz 1 .", "fit:zzz", "The terms are fit:positive, "),
        ('ex:P fit:positive ex:bob ; fit:language "ELLI" .', '"ELLI"', 'Did you mean "ELI"?'),
        ("ex:P fit:positive ex:bob ; fit:allow fit:counts .", "fit:counts", 'Did you mean "counts"?'),
        ('ex:P fit:positive ex:bob . [] fit:semantics "wellfounded" .', '"wellfounded"', '"well-founded"?'),
        ('ex:P fit:positive ex:bob ; fit:language "EL", "ELI" .', '"ELI"', "takes one value"),
        ('ex:P fit:positive ex:bob . <> fit:semantics "stable", "supported" .', '"supported"', "one value"),
        ("ex:P fit:positive ex:alcie .", "ex:alcie", "nowhere else in the graph. Did you mean ex:alice?"),
        ("ex:P fit:positive ex:xyz .", "ex:xyz", "name its file with fit:data"),
        ("ex:P fit:positive ex:knows .", "ex:knows", "occurs nowhere else"),
        ("ex:P fit:positive ex:bob ; fit:negative ex:bob .", "ex:bob", "both a positive and a negative"),
        ("ex:P fit:negative ex:bob .", "fit:negative", "no fit:positive"),
        ("ex:P a fit:Problem ; fit:positive ex:bob .", "fit:Problem", "needs no type"),
        ("@prefix f: <urn:shapefit#> . ex:P f:positive ex:bob .", "f:positive", "exactly <urn:shapefit:>"),
        ("[] fit:positive ex:bob .", "[]", "needs an IRI"),
        ('ex:P fit:positive ex:bob ; fit:only "ex:knows" .', '"ex:knows"', "without quotes"),
        ("ex:P fit:positive ex:bob ; fit:ignore ( ex:knows ) .", "( ex:knows )", "with commas"),
    ],
)
def test_a_mistake_is_an_error_at_its_token_and_leaves_no_problem(tmp_path, text, token, words):
    [(severity, pointed_at, message)] = findings_of(tmp_path, text)
    assert (severity, pointed_at) == ("error", token)
    assert words in message
    assert project_of(tmp_path / "main.ttl").annotations.problems == ()


@pytest.mark.parametrize(
    ("text", "token", "words"),
    [
        ("ex:P fit:positive ex:bob ; fit:ignore ex:know .", "ex:know", "Did you mean ex:knows?"),
        ("ex:P fit:positive ( ex:bob ex:alice ) .", "( ex:bob ex:alice )", "This list is one example"),
        ('<> fit:language "EL" .', "fit:language", "no fit:positive"),
    ],
)
def test_what_is_legal_but_cannot_be_meant_is_a_warning(tmp_path, text, token, words):
    [(severity, pointed_at, message)] = findings_of(tmp_path, text)
    assert (severity, pointed_at) == ("warning", token)
    assert words in message


def test_a_mistake_leaves_other_problems_working(tmp_path):
    project = project_of(written(tmp_path, DATA + "ex:P fit:positive ex:nobody . ex:Q fit:positive ex:bob ."))
    assert [problem.shape for problem in project.annotations.problems] == [ex("Q")]
    assert project.annotations.names == {ex("P"), ex("Q")}


def test_a_misspelling_is_found_in_a_large_graph_and_comes_with_its_fix(tmp_path):
    crowd = "".join(f"ex:person{number} a ex:Person .\n" for number in range(4000))
    [finding] = project_of(
        written(tmp_path, DATA + crowd + "ex:P fit:positive ex:ailce .")
    ).annotations.findings
    [fix] = finding.fixes
    assert fix.replacements == ((finding.location, "ex:alice"),)


@pytest.mark.parametrize(
    ("prefix", "namespace"), [("fit", "http://example.org/fit#"), ("sf", "https://shapefit.org/ns#")]
)
def test_marks_in_another_namespace_are_named(tmp_path, prefix, namespace):
    text = f"@prefix {prefix}: <{namespace}> . ex:P {prefix}:positive ex:bob ; {prefix}:language 1 ."
    [(severity, token, message)] = findings_of(tmp_path, text)
    assert (severity, token) == ("warning", f"{prefix}:positive")
    assert namespace in message
    assert "exactly <urn:shapefit:>" in message


@pytest.mark.parametrize("others", [0, 3000])
@pytest.mark.parametrize(
    ("marked", "described", "words"),
    [
        ("cafe\u0301", "caf\u00e9", "here it is a letter and a separate accent, and there one character"),
        ("\u00e9t\u00e9", "e\u0301te\u0301", "here it is one character, and there a letter and a separate"),
        ("c\u0430ble", "cable", "The name here holds U+0430 CYRILLIC SMALL LETTER A."),
    ],
)
def test_names_that_look_alike_are_told_apart(tmp_path, marked, described, words, others):
    filler = "".join(f"ex:n{n} a ex:N ." for n in range(others))
    [(_, _, message)] = findings_of(
        tmp_path, f"ex:P fit:positive ex:{marked} . ex:{described} a ex:A . {filler}"
    )
    assert f"Did you mean ex:{described}?" in message
    assert words in message
