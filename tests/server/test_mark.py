import pytest

from shapefit_server.features.mark import mark_actions, marking
from shapefit_server.features.refusal import RefusalError
from tests.server.editing import ORDERS, PREFIXES, PROBLEM, analysed, applied, check, opened

TEXT = PREFIXES + PROBLEM + "\n" + ORDERS


def titled(part):
    return lambda *at: next((each.replacements for each in mark_actions(*at) if part in each.title), None)


@pytest.mark.parametrize(
    ("cursor", "title", "positives", "negatives"),
    [
        (
            "ex:step2$0",
            "Mark ex:step2 as a positive example of ex:Aborted",
            "ex:order1, ex:order2, ex:step2",
            "ex:order3",
        ),
        (
            "ex:do$0ne",
            "Mark ex:done as a negative example of ex:Aborted",
            "ex:order1, ex:order2",
            "ex:order3, ex:done",
        ),
        (
            "$0ex:order1 a",
            "Flip ex:order1 to a negative example of ex:Aborted",
            "ex:order2",
            "ex:order3, ex:order1",
        ),
        ("$0ex:order2", "Unmark ex:order2 as an example of ex:Aborted", "ex:order1", "ex:order3"),
    ],
)
def test_mark_flip_and_unmark(tmp_path, cursor, title, positives, negatives):
    after = (
        f"{PREFIXES}ex:Aborted\n    fit:positive {positives} ;\n    fit:negative {negatives} .\n\n{ORDERS}"
    )
    check(tmp_path, titled(title), TEXT.replace(cursor.replace("$0", ""), cursor, 1), after)


@pytest.mark.parametrize(
    "cursor", ["ex:$0Aborted", "ex:ne$0xt", "fit:$0positive", "ex:order1 $0a", "@prefix $0ex:", '"E$0L"']
)
def test_only_nodes_can_be_marked(tmp_path, cursor):
    text = f'{TEXT}ex:Aborted fit:language "EL" .'
    check(tmp_path, titled(""), text.replace(cursor.replace("$0", ""), cursor, 1), None)


def test_a_new_shape_gets_a_free_name_and_a_prefix_in_the_files_style(tmp_path):
    before = "PREFIX : <http://example.org/>\n\n$0:a a :Thing ; :r :ThingShape .\n"
    after = """PREFIX : <http://example.org/>
PREFIX fit: <urn:shapefit:>

:a a :Thing ; :r :ThingShape .

:ThingShape2
    fit:language "SHACL" ;
    fit:positive :a .
"""
    check(tmp_path, titled("positive example of a new shape"), before, after)


def test_a_literal_can_be_marked_and_a_shape_without_examples_can_get_some(tmp_path):
    at = opened(tmp_path, f'{PREFIXES}ex:Name a sh:NodeShape .\nex:a ex:name "A$0nn"@en .\n')
    assert 'fit:positive "Ann"@en' in applied(at, titled("positive example of ex:Name")(*at))["main"]


def test_among_many_problems_those_that_mark_the_node_come_first_and_the_last_get_commands(tmp_path):
    problems = "".join(f"ex:P{number} fit:positive ex:order1 .\n" for number in range(10, 30))
    at = opened(tmp_path, f"{PREFIXES}{problems}{ORDERS}ex:Z fit:positive $0ex:done .")
    first, *_, last, _, _ = mark_actions(*at)
    assert (first.title, first.command) == ("Flip ex:done to a negative example of ex:Z", None)
    assert last.command == ("<http://example.org/P29>", "<http://example.org/done>", "negative", None)


def test_unmarking_without_a_shape_takes_the_node_out_of_every_problem(tmp_path):
    at = opened(tmp_path, f"{TEXT}ex:Other fit:positive ex:order2, ex:order3 .\n")
    after = applied(at, marking(at.snapshot, at.file, "<http://example.org/order2>", "none", None))["main"]
    assert after == TEXT.replace(", ex:order2", "") + "ex:Other fit:positive ex:order3 .\n"
    with pytest.raises(RefusalError, match="ex:done is not marked"):
        marking(at.snapshot, at.file, "<http://example.org/done>", "none", None)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Late", "ex:Late"),
        (" rdfs:Late ", "rdfs:Late"),
        ("https://a.example/S", "<https://a.example/S>"),
        ("two words", None),
        ("no:Prefix", None),
    ],
)
def test_the_name_that_the_user_gives_a_new_shape(tmp_path, name, written):
    at = opened(tmp_path, TEXT)
    arguments = at.snapshot, at.file, "<http://example.org/done>", "positive", None, name
    if written is None:
        with pytest.raises(RefusalError, match="cannot name a shape"):
            marking(*arguments)
    else:
        pairs = '    fit:language "SHACL" ;\n    fit:positive ex:done .\n'
        assert applied(at, marking(*arguments))["main"] == f"{TEXT}\n{written}\n{pairs}"


BOOKS = "@prefix ex: <http://example.org/> .\n\nex:emma a ex:Book .\nex:ivan a ex:Book .\n"
SHAPES = PREFIXES + "".join(f"ex:S{n} sh:targetClass ex:C{n} ; sh:nodeKind sh:IRI .\n" for n in range(40))
SHAPES += "ex:Titled sh:targetClass ex:Book ; sh:nodeKind sh:IRI .\n"
LINK = '<> fit:data "main.ttl" .\n'
PROJECT = '[[check]]\nshapes = ["shapes.ttl"]\ndata = ["main.ttl"]\n'
EMMA, TITLED = "<http://example.org/emma>", "<http://example.org/Titled>"


def at_emma(folder, **files):
    return opened(folder, BOOKS.replace("ex:emma", "$0ex:emma"), **files)


def positive_titles(at):
    titles = (action.title for action in mark_actions(*at))
    return [title.partition("example of ")[2] for title in titles if "positive" in title]


def test_of_many_written_shapes_the_menu_has_those_that_target_the_node_with_a_choice_of_files(tmp_path):
    assert positive_titles(at_emma(tmp_path, shapes=SHAPES + LINK)) == [
        "ex:Titled, in shapes.ttl",
        "ex:Titled, in a new file main-examples.ttl",
        "a new shape, in shapes.ttl",
    ]


def test_a_shape_that_the_node_breaks_leads_and_a_long_name_is_cut_to_its_end(tmp_path):
    targeting = "".join(f"ex:T{n} sh:targetNode ex:emma ; sh:nodeKind sh:IRI .\n" for n in range(9))
    broken = "<https://a.example/profiles/books/3.0.1#Strict> sh:targetNode ex:emma ; sh:class ex:Novel .\n"
    at = analysed(tmp_path, f"{PREFIXES}$0ex:emma a ex:Book .\n{targeting}{broken}")
    shapes = [title.partition(",")[0] for title in positive_titles(at)]
    assert shapes == ["<…#Strict>", "<…#Strict>", "ex:T0", "ex:T1", "ex:T2", "ex:T3", "a new shape"]


def test_shapes_that_target_the_node_come_before_other_problems_and_later_marks_ask_for_no_file(tmp_path):
    examples = f'{PREFIXES}<> fit:data "shapes.ttl", "main.ttl" .\nex:S1 fit:positive ex:ivan .\n'
    at = at_emma(tmp_path, shapes=SHAPES + LINK, tests=examples)
    assert positive_titles(at) == ["ex:Titled", "ex:S1", "a new shape"]
    assert {each.location.file for action in mark_actions(*at) for each in action.replacements} == {
        str(tmp_path.resolve() / "tests.ttl")
    }


def test_a_new_file_takes_no_name_that_is_in_use_and_no_other_file_can_be_named(tmp_path):
    at = at_emma(tmp_path, **{"main-examples": "# Mine\n"})
    assert positive_titles(at) == [
        "a new shape, in this file",
        "a new shape, in a new file main-examples2.ttl",
    ]
    with pytest.raises(RefusalError, match="cannot hold"):
        marking(at.snapshot, at.file, EMMA, "positive", None, None, (tmp_path / "main-examples.ttl").as_uri())


def test_a_mark_joins_the_options_of_its_shape_though_a_new_file_was_chosen(tmp_path):
    at = at_emma(tmp_path, shapes=f'{SHAPES}{LINK}ex:Titled fit:language "EL" .\n')
    edit = marking(
        at.snapshot, at.file, EMMA, "positive", TITLED, None, (tmp_path / "main-examples.ttl").as_uri()
    )
    assert applied(at, edit)["shapes"].endswith('fit:language "EL" ;\n    fit:positive ex:emma .\n')


def test_in_a_project_the_first_mark_may_go_to_the_shapes(tmp_path):
    (tmp_path / "shapefit.toml").write_text(PROJECT)
    at = at_emma(tmp_path, shapes=SHAPES)
    assert positive_titles(at)[:2] == ["ex:Titled, in this file", "ex:Titled, in shapes.ttl"]
    assert applied(at, titled("in shapes.ttl")(*at))["shapes"].endswith("fit:positive ex:emma .\n")


async def test_the_examples_file_of_a_project_is_created_unasked(start, tmp_path):
    (tmp_path / "shapefit.toml").write_text(f'examples = "marks/all.ttl"\n{PROJECT}')
    (tmp_path / "shapes.ttl").write_text(SHAPES)
    editor = await start()
    editor.open("main.ttl", BOOKS)
    at = at_emma(tmp_path)
    action = next(mark_actions(*at))
    assert action.title == "Mark ex:emma as a positive example of ex:Titled"
    name, argument = action.command.spelled()
    assert await editor.command(name, uri=editor.uri("main.ttl"), **argument)
    await editor.choose("main.ttl", "ex:ivan", "negative example of ex:Titled")
    assert editor.texts["marks/all.ttl"].endswith("fit:positive ex:emma ;\n    fit:negative ex:ivan .\n")
    assert "example-mismatch" in await editor.codes("marks/all.ttl")
    assert editor.texts["main.ttl"] == BOOKS


async def test_an_editor_asks_for_the_shapes_and_the_files_and_marks_in_a_new_one(start, tmp_path):
    (tmp_path / "shapes.ttl").write_text(SHAPES + LINK)
    editor = await start()
    editor.open("main.ttl", BOOKS)
    node, shape = {"uri": editor.uri("main.ttl"), "node": EMMA}, TITLED[1:-1]
    first, *others = await editor.request("shapefit/markable", node)
    assert first == {"shape": shape, "name": "ex:Titled", "problemUri": None, "marks": [], "targetsIt": True}
    assert len(others) == 40
    homes = await editor.request("shapefit/homes", node | {"shape": shape})
    assert [(home["name"], home["isNew"]) for home in homes] == [
        ("shapes.ttl", False),
        ("main-examples.ttl", True),
    ]
    assert await editor.command("mark", **node, shape=shape, mark="positive", file=homes[1]["uri"])
    assert set(editor.texts) == {"main.ttl", "main-examples.ttl"}
    assert await editor.codes("main-examples.ttl") == []
    first, *_ = await editor.request("shapefit/markable", node)
    assert (first["problemUri"], first["marks"]) == (homes[1]["uri"], ["positive"])
    assert len(await editor.request("shapefit/homes", node)) == 1
