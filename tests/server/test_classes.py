"""Writing the shape of a class, and asking about its outliers."""

import pytest
from pygls.exceptions import JsonRpcException

from shapefit_server.features.class_shape import class_actions, inference
from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.outliers import MOST_QUESTIONS, answering, outlier_questions
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace import analysis, changes
from tests.server.editing import EFFORT, PREFIXES, analysed, applied, opened

ITEM, SHAPE = "<http://example.org/Item>", "<http://example.org/ItemShape>"
ODD, ODDER = "<http://example.org/odd>", "<http://example.org/odder>"
OUTLIERS = 'ex:odd a ex:Item ; ex:size 1, 2 ; ex:name "x" .\nex:odder a ex:Item ; ex:size 1 ; ex:name 7 .\n'


def items(count=30):
    return "".join(f'ex:i{n} a ex:Item ;\n\tex:size {n} ; ex:name "item {n}" .\n' for n in range(count))


def at_class(text):
    return text.replace("a ex:Item", "a ex:It$0em", 1)


def with_shape(folder, text):
    at = opened(folder, at_class(text))
    (action,) = class_actions(*at, EFFORT)
    return applied(at, action.replacements)["main"]


def asked(at):
    return [question.node for question in outlier_questions(at.snapshot, at.file)]


def answered(folder, text, node, mark):
    at = analysed(folder, text)
    (question,) = (each for each in outlier_questions(at.snapshot, at.file) if each.node == node)
    edit = answering(at.snapshot, at.file, node, mark, question.shape, question.class_, EFFORT)
    text = applied(at, edit)["main"]
    return text, analysed(folder, text)


def codes(at):
    return [finding.code for finding in diagnostics(at.snapshot)[at.file]]


def test_the_shape_is_written_as_the_file_is(tmp_path):
    before = (PREFIXES.replace("sh:", "s:") + items() + OUTLIERS).replace("\n", "\r\n")
    text = with_shape(tmp_path, before)
    assert "\r\nex:ItemShape a s:NodeShape ;\r\n\ts:targetClass ex:Item ;\r\n\ts:property [\r\n\t\t" in text
    assert text.count("\n") == text.count("\r\n")
    assert "@prefix xsd:" in text
    at = analysed(tmp_path, at_class(text))
    assert [(each.code, each.severity) for each in diagnostics(at.snapshot)[at.file]] == [
        ("violation", "warning")
    ] * 2
    assert list(class_actions(*at, EFFORT)) == []


def test_only_a_class_has_the_action(tmp_path):
    assert list(class_actions(*opened(tmp_path, f"{PREFIXES}$0{items()}"), EFFORT)) == []


def test_beside_a_syntax_error_the_shape_is_provisional(tmp_path):
    at = opened(tmp_path, at_class(f"{PREFIXES}{items()}ex:last ex:name"))
    (action,) = class_actions(*at, EFFORT)
    assert action.title.endswith("30 instances (provisional)")


def test_the_shape_goes_to_the_file_that_uses_the_data(tmp_path):
    at = opened(tmp_path, at_class(PREFIXES + items()), shapes=f'{PREFIXES}<> fit:data "main.ttl" .\n')
    assert applied(at, inference(at.snapshot, at.file, ITEM, EFFORT)).keys() == {"shapes"}


@pytest.mark.parametrize("is_written", [False, True])
def test_a_mistake_becomes_a_negative_among_ordinary_positives(tmp_path, is_written):
    text = PREFIXES + OUTLIERS + items()
    text = with_shape(tmp_path, text) if is_written else text
    assert sorted(asked(analysed(tmp_path, text))) == [ODD, ODDER]
    text, at = answered(tmp_path, text, ODD, "negative")
    (problem,) = at.snapshot.studies[at.file].problems
    assert (problem.shape, len(problem.positives), problem.negatives) == (SHAPE, 3, (ODD,))
    assert problem.language == "SHACL"
    assert codes(at) == (["violation"] * 2 if is_written else ["fitting-available"])
    assert asked(at) == [ODDER]
    text, at = answered(tmp_path, text, ODDER, "positive")
    (problem,) = at.snapshot.studies[at.file].problems
    assert (len(problem.positives), ODDER in problem.positives, asked(at)) == (4, True, [])


def test_the_shape_of_a_class_agrees_with_the_answers_so_far(tmp_path):
    text, _ = answered(tmp_path, PREFIXES + OUTLIERS + items(), ODD, "negative")
    text, _ = answered(tmp_path, text, ODDER, "positive")
    text = with_shape(tmp_path, text)
    assert "ex:ItemShape a sh:NodeShape" in text
    assert codes(analysed(tmp_path, text)) == ["violation"]


def test_the_questions_are_bounded_and_wait_for_the_verdicts(tmp_path):
    odd = "".join(f'ex:odd{n} a ex:Item ; ex:size 1, 2 ; ex:name "x" .\n' for n in range(25))
    at = opened(tmp_path, PREFIXES + odd + items(1500))
    analysis.run(analysis.verdicts(at.snapshot, EFFORT))
    assert asked(at) == []
    analysis.run(analysis.extras(at.snapshot, EFFORT))
    assert len(asked(at)) == MOST_QUESTIONS


def test_the_outliers_of_other_files_do_not_use_up_the_questions(tmp_path):
    shape = """<> fit:data "other.ttl" . ex:ItemShape sh:targetClass ex:Item ;
        sh:property [ sh:path ex:size ; sh:maxCount 1 ; sh:severity sh:Warning ] .\n"""
    many = "".join(f"ex:a{n} a ex:Item ; ex:size 1, 2 .\n" for n in range(210))
    at = analysed(tmp_path, PREFIXES + shape + OUTLIERS, other=PREFIXES + many + items(220))
    assert asked(at) == [ODD]


def test_an_outlier_is_compared_with_its_own_class_where_a_shape_targets_several(tmp_path):
    shape = """ex:S sh:targetClass ex:Aardvark, ex:Item, ex:Zebra ;
        sh:property [ sh:path ex:size ; sh:maxCount 1 ; sh:severity sh:Warning ] .
        ex:z a ex:Zebra, ex:Aardvark ; ex:size 1, 2 .\n"""
    at = analysed(tmp_path, PREFIXES + shape + OUTLIERS + items(5))
    assert [each[:2] for each in outlier_questions(at.snapshot, at.file)] == [(ODD, ITEM)]


def test_a_repeated_command_does_not_write_a_second_shape(tmp_path):
    at = opened(tmp_path, with_shape(tmp_path, PREFIXES + items()))
    with pytest.raises(RefusalError, match="has a shape already"):
        inference(at.snapshot, at.file, ITEM, EFFORT)


def test_a_corrected_outlier_is_no_longer_asked_about(tmp_path):
    text = PREFIXES + OUTLIERS + items()
    at = analysed(tmp_path, text)
    snapshot = changes.edited(at.snapshot, at.snapshot.uri(at.file), 2, text.replace("1, 2", "1"), None)
    analysis.run(analysis.extras(snapshot, EFFORT))
    assert asked(at._replace(snapshot=snapshot)) == [ODDER]


async def test_a_large_class_gets_its_shape_by_a_command_and_a_lens_marks_an_outlier(start):
    editor = await start()
    editor.open("a.ttl", PREFIXES + OUTLIERS + items(400))
    yes, no, reason, *_ = await editor.lenses("a.ttl", "Is this a mistake?")
    assert (no.command.title, reason.command.command) == ("No", "")
    assert "ex:odd has 2 ex:size values" in reason.command.title
    assert await editor.run(yes.command)
    action, *_ = await editor.actions("a.ttl", "ex:Item")
    assert action.title == "Write the shape of ex:Item, inferred from 402 instances…"
    assert await editor.command("infer", uri=editor.uri("a.ttl"), **{"class": ITEM[1:-1]})
    assert await editor.codes("a.ttl") == ["violation"] * 2
    for bad in ("http://example.org/odd", "not an IRI", None):
        with pytest.raises(JsonRpcException, match="class"):
            await editor.command("infer", uri=editor.uri("a.ttl"), **{"class": bad})
