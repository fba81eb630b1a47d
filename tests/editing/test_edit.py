import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.editing.edit import Refusal, shape_edit
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from tests.files import PREFIXES, answer_of

DATA = "ex:a ex:r ex:x . ex:x a ex:X . ex:b ex:r ex:y .\n"
EXAMPLES = "ex:P fit:positive ex:a ; fit:negative ex:b ; fit:language 'EL' .\n"
LEARNED = """sh:property [
        sh:path ex:r ;
        sh:qualifiedValueShape [ sh:class ex:X ] ;
        sh:qualifiedMinCount 1
    ]"""
CHAIN = (
    "".join(f"ex:c{n} ex:r ex:c{n + 1} .\n" for n in range(6))
    + "ex:P fit:positive ex:c0 ; fit:language 'EL' .\n"
)


def edit_of(*texts, goal=None, replace=True):
    project = Project(dataset_of([Source.from_text(text, f"{n}.ttl") for n, text in enumerate(texts)]))
    return shape_edit(project, answer_of(project, goal), Budget(20), replace)


def refitted(*texts, **options):
    """The texts after the edit, which a second refit must leave alone."""
    edit = edit_of(*texts, **options)
    assert not isinstance(edit, Refusal), edit.reason
    after = [source.text for source in edit.project.dataset.sources]
    assert edit_of(*after, **options).replacements == ()
    return after


def check(before, after):
    [text] = refitted(PREFIXES + DATA + EXAMPLES + before)
    assert text == PREFIXES + DATA + EXAMPLES + after


def test_a_new_shape_goes_after_its_examples():
    check("ex:z a ex:Z .\n", f"\nex:P a sh:NodeShape ;\n    {LEARNED} .\n\nex:z a ex:Z .\n")


def test_an_empty_shape_is_filled_where_it_is_declared():
    check(
        "ex:P a sh:NodeShape ; sh:targetNode ex:a . # mine\n",
        f"ex:P a sh:NodeShape ; sh:targetNode ex:a ;\n    {LEARNED} . # mine\n",
    )


def test_the_file_gives_the_prefixes_indentation_and_line_ends():
    head = "PREFIX : <http://example.org/>\r\nPREFIX f: <urn:shapefit:>"
    body = "\r\n:a :r :x . :b :s :x .\r\n:P\r\n\tf:positive :a ;\r\n\tf:negative :b . # why"
    shape = "\r\n\r\n:P a sh:NodeShape ;\r\n\tsh:property [ sh:path :r ; sh:minCount 1 ] ."
    assert refitted(head + body) == [f"{head}\r\nPREFIX sh: <http://www.w3.org/ns/shacl#>{body}{shape}"]


def test_a_prefix_of_a_data_file_is_declared_unless_its_name_is_taken():
    data = "@prefix v: <urn:v:> . @prefix ex: <urn:w:> . <http://example.org/a> a v:A, ex:B ."
    text, unchanged = refitted(PREFIXES + "ex:P fit:positive ex:a .\n", data)
    assert unchanged == data
    assert "@prefix v: <urn:v:> .\n" in text
    assert "sh:class v:A ;\n    sh:class <urn:w:B> ." in text


def test_relative_iris_stay_relative():
    [text] = refitted(PREFIXES + "<#a> a <Beside> . ex:P fit:positive <#a> .\n")
    assert text.endswith("sh:class <Beside> .\n")
    [text] = refitted(PREFIXES + "@base <http://example.org/doc> . <#a> a <#A> . ex:P fit:positive <#a> .")
    assert text.endswith("sh:class <#A> .")


def test_replacing_leaves_all_but_the_constraints_in_place():
    check(
        """ex:P a sh:NodeShape ;
    sh:class ex:Old ; # first
    sh:message "stays" ;
    sh:nodeKind sh:IRI ;
    sh:targetNode ex:a .
ex:P sh:minLength 1 .
ex:P sh:name "also stays" ; sh:maxLength 90 .
""",
        f"""ex:P a sh:NodeShape ;
    # first
    sh:message "stays" ;
    {LEARNED} ;
    sh:targetNode ex:a .
ex:P sh:name "also stays" .
""",
    )


def test_names_messages_and_comments_inside_old_constraints_become_comments():
    check(
        '''ex:P
    sh:property [ # the old way
        sh:path ex:s ; sh:name "es"@en ; sh:minCount 1 ;
        sh:message """two
lines""" ], _:p .
_:p sh:path ex:t ; rdfs:comment 'about t' .
''',
        f'''ex:P
    # the old way
    # sh:name "es"@en
    # sh:message """two
    # lines"""
    # rdfs:comment 'about t'
    {LEARNED} .
''',
    )


def test_old_helpers_go_unless_something_else_uses_them():
    kept = "ex:Kept fit:helperOf ex:P ; sh:node ex:Below .\nex:Below fit:helperOf ex:P ; sh:class ex:B .\n"
    user = "ex:Other sh:not ex:Kept ; sh:property _:shared .\n_:shared sh:path ex:r ; sh:maxCount 0 .\n"
    check(
        "ex:P a sh:NodeShape ;\n    sh:node ex:Gone, ex:Kept ; sh:property _:shared .\n\n"
        f"ex:Gone a sh:NodeShape ; fit:helperOf ex:P ; sh:name 'gone' ; sh:node ex:Gone .\n\n{kept}{user}",
        f"ex:P a sh:NodeShape ;\n    # sh:name 'gone'\n    {LEARNED} .\n\n{kept}{user}",
    )


def test_helpers_avoid_names_in_use_and_are_replaced_with_their_shape():
    [text] = refitted(PREFIXES + "ex:P_1 a ex:Taken .\n" + CHAIN)
    assert "ex:P_2 a sh:NodeShape ;\n    fit:helperOf ex:P ;" in text
    [shorter] = refitted(text.replace("ex:c3 ex:r ex:c4 .", ""))
    assert "ex:P_2" not in shorter
    assert refitted(shorter.replace("ex:c4 ex:r", "ex:c3 ex:r ex:c4 .\nex:c4 ex:r"))[0].count("ex:P_2") == 2


def test_the_same_constraints_in_another_layout_and_with_messages_are_left_alone():
    mine = """ex:P sh:property [sh:qualifiedMinCount 1; sh:message 'm';
        sh:path ex:r; sh:qualifiedValueShape [sh:class ex:X]]."""
    check(mine, mine)


def test_constraints_in_another_file_are_replaced_there():
    texts = refitted(PREFIXES + DATA + EXAMPLES, PREFIXES + "ex:P a sh:NodeShape ;\n    sh:class ex:Old .\n")
    assert texts == [PREFIXES + DATA + EXAMPLES, PREFIXES + f"ex:P a sh:NodeShape ;\n    {LEARNED} .\n"]


def test_a_shape_that_asks_nothing_keeps_its_declaration_and_words():
    before = "ex:a ex:r ex:x .\nex:P fit:positive ex:a .\nex:P sh:not [ sh:name 'n' ] .\n"
    [text] = refitted(PREFIXES + before, goal="smallest")
    assert text.endswith("ex:P # sh:name 'n'\n    a sh:NodeShape .\n")


def test_a_problem_that_is_a_class_brings_a_warning():
    assert edit_of(PREFIXES + DATA + EXAMPLES).warning is None
    assert "also a class" in edit_of(PREFIXES + DATA + EXAMPLES + "ex:P a rdfs:Class .").warning


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (EXAMPLES + "ex:P sh:class ex:Old .", {"replace": False}, "already has constraints"),
        (EXAMPLES + "ex:P a sh:NodeShape ; sh:deactivated true .", {}, "would not pass its examples"),
        (EXAMPLES + "ex:P sh:class ex:Old {| ex:by ex:me |} .", {}, "RDF 1.2 annotations"),
        (EXAMPLES + "ex:P sh:path ex:r .", {}, "has an sh:path"),
        (EXAMPLES + "ex:P a sh:NodeShape . ex:Q fit:positive ex:b ; sh:node ex:P .", {}, "examples of ex:Q"),
        ("ex:P fit:positive ex:b ; fit:negative ex:a .", {}, "no shape to write"),
        ("ex:P fit:positive ex:b ; fit:negative ex:a .", {"goal": "closest"}, "must pass its examples"),
        ("ex:l ex:r ex:l . ex:P fit:positive ex:l .", {"goal": "recursive"}, "supported semantics"),
    ],
)
def test_an_edit_that_would_do_harm_is_refused(text, options, words):
    assert words in edit_of(PREFIXES + DATA + text, **options).reason


def test_a_recursive_shape_is_written_under_the_supported_semantics():
    text = "<> fit:semantics 'supported' . ex:l ex:r ex:l . ex:P fit:positive ex:l ; fit:language 'EL' ."
    assert "sh:qualifiedValueShape ex:P ;" in refitted(PREFIXES + text, goal="recursive")[0]


PAIRS = [
    "sh:class ex:Old",
    "sh:node ex:S,ex:T",
    "sh:not [ sh:name 'w1' ]",
    "sh:in (1 #w2\n2)",
    "rdfs:label 'w3'",
    "a sh:NodeShape",
]
GAPS = ["", " ", "\n", "\n\t", " #w4\n", "\r\n  "]


@given(st.lists(st.lists(st.sampled_from(PAIRS), min_size=1, max_size=4), min_size=1, max_size=3), st.data())
def test_any_layout_is_refitted_without_losing_a_word_or_another_triple(statements, data):
    def gap():
        return data.draw(st.sampled_from(GAPS))

    def statement(pairs):
        body = "".join(pair + gap() + data.draw(st.sampled_from([";", ";;"])) + gap() for pair in pairs[:-1])
        ending = data.draw(st.sampled_from([" .", ";."]))
        return f"ex:P {gap()}{body}{pairs[-1]}{gap()}{ending}{gap()} ex:o ex:p 1 .{gap()} "

    before = PREFIXES + DATA + EXAMPLES + "".join(map(statement, statements))
    [after] = refitted(before)
    assert after.startswith(PREFIXES + DATA + EXAMPLES)
    assert [after.count(word) for word in ("w1", "w2", "w3", "w4", "ex:o ex:p 1 .")] == [
        before.count(word) for word in ("w1", "w2", "w3", "w4", "ex:o ex:p 1 .")
    ]
    assert "ex:Old" not in after


@pytest.mark.parametrize(
    ("statement", "indent"),
    [
        ("ex:z a ex:Y,\n        ex:Z ;\n    ex:p 1 .", "    "),
        ("ex:z ex:p [ ex:q 1 ;\n      ex:r 2 ] .\nex:w # c\n  a ex:Z .", "  "),
        ('ex:z ex:p """a\n b""" ;\n\tex:q 1 .', "\t"),
        ("ex:z ex:p [\n  ex:q 1\n] .", "  "),
    ],
)
def test_indentation_is_that_of_predicates(statement, indent):
    [text] = refitted(f"{PREFIXES}{statement}\n{DATA}{EXAMPLES}")
    assert f"ex:P a sh:NodeShape ;\n{indent}sh:property [\n{indent * 2}sh:path" in text


def test_settings_of_replaced_constraints_leave_no_comments():
    old = "[ sh:path ex:q ; sh:severity sh:Info ; sh:order 1 ; sh:name 'q' ]"
    check(
        f"ex:P a sh:NodeShape ;\n    sh:property {old} .\n",
        f"ex:P a sh:NodeShape ;\n    # sh:name 'q'\n    {LEARNED} .\n",
    )
