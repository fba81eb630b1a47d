import os
import subprocess
import sys
from pathlib import Path

import pytest

from shapefit_core.rdf.files.load import affects_links, dataset_of, linked_files, load_dataset
from shapefit_core.rdf.files.source import Source, read_source

HEADER = "PREFIX : <http://e/> PREFIX fit: <urn:shapefit:> PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(HEADER + text, encoding="utf-8")


def names(dataset):
    return [Path(source.name).as_posix() for source in dataset.sources]


def triple(*local_names):
    return tuple(f"<http://e/{name}>" for name in local_names)


def test_links_are_followed_from_each_file_and_cycles_end():
    write(
        {
            "main/a.ttl": '<> fit:data "../data/**/*.ttl", "odd [1].ttl", <é%20b.ttl> .',
            "main/odd [1].ttl": r'<> fit:data "..\\data\\one.ttl" .',
            "main/é b.ttl": "<> owl:imports <a.ttl>, <../data/one.ttl>, <> .",
            "data/one.ttl": ":a :p :b .",
            "data/deep/TWO.TTL": "<> owl:imports <../../main/a.ttl> .",
            "data/.hidden.ttl": "oops",
        }
    )
    Path("data/loop").symlink_to(".")
    dataset = load_dataset(["main/a.ttl", "main/../main/a.ttl"])
    assert names(dataset) == [
        "main/a.ttl",
        "data/deep/TWO.TTL",
        "data/one.ttl",
        "main/odd [1].ttl",
        "main/é b.ttl",
    ]
    assert dataset.findings == ()
    assert dataset.could_include(Path("data/new.ttl").absolute())
    assert not dataset.could_include(Path("main/new.ttl").absolute())
    assert linked_files(dataset.source(os.path.normpath("main/odd [1].ttl"))) == [
        Path("data/one.ttl").resolve()
    ]


def test_annotations_and_shape_files_are_kept_out_of_the_data():
    write(
        {
            "a.ttl": ":S fit:positive :a . :a :p :b . <> owl:imports <s.ttl> .",
            "s.ttl": ":S :q :c ; fit:negative :b .",
        }
    )
    dataset = load_dataset(["a.ttl"], ["s.ttl"])
    assert set(dataset.shapes) - set(dataset.data) == {triple("S", "q", "c")}
    assert (len(dataset.data), len(dataset.annotations)) == (2, 2)


def test_blank_nodes_are_local_to_their_file():
    write(dict.fromkeys(["a.ttl", "b.ttl"], "_:x :p [] ."))
    dataset = load_dataset(["a.ttl", "b.ttl"])
    assert sorted(str(dataset.locate(each)) for each in dataset.data) == ["a.ttl:2:8", "b.ttl:2:8"]
    assert {dataset.prefixes.shorten(term) for each in dataset.data for term in each} == {"_:x", ":p", "[]"}


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ('"order.ttl"', 'There is no file "order.ttl". Did you mean "orders.ttl"?'),
        ('"*.nt"', 'No RDF file matches "*.nt".'),
        ('"."', '"." is a folder.'),
        ('"http://example.org/a.ttl"', "http://example.org/a.ttl is not read, as shapefit fetches nothing."),
        ("[]", "fit:data takes a path or a glob in quotes"),
        ('""', "fit:data takes a path or a glob in quotes"),
        (f'"{"x" * 5000}"', '"xxx'),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_link_is_an_error_at_its_value(value, message):
    write({"a.ttl": f"<> fit:data {value} .", "orders.ttl": ""})
    dataset = load_dataset(["a.ttl"])
    (finding,) = dataset.findings
    assert str(finding).startswith(f"a.ttl:2:13: {message}")
    assert not dataset.is_complete


def test_an_import_that_no_file_declares_gets_one_notice():
    imports = "<> owl:imports <http://e/here>, <http://e/away> ."
    write({"a.ttl": imports, "b.ttl": imports + "<http://e/here#> a owl:Ontology ."})
    dataset = load_dataset(["a.ttl", "b.ttl"])
    (notice,) = dataset.findings
    assert str(notice).startswith("a.ttl:2:33: The import :away is left out.")
    assert (notice.severity, dataset.is_complete) == ("information", True)


@pytest.mark.parametrize("predicate", ["fit:data", "owl:imports"])
@pytest.mark.parametrize(
    "target",
    [
        "../out/b.ttl",
        "link.ttl",
        "door/b.ttl",
        "door/../out/b.ttl",
        "*/*.ttl",
        "loop/../link.ttl",
        "notes.txt",
    ],
)
def test_links_reach_only_rdf_files_inside_the_roots(predicate, target):
    value = f'"{target}"' if predicate == "fit:data" else f"<{target}>"
    write({"work/a.ttl": f"<> {predicate} {value} .", "out/b.ttl": "", "work/notes.txt": ""})
    Path("work/link.ttl").symlink_to("../out/b.ttl")
    Path("work/door").symlink_to("../out")
    Path("work/loop").symlink_to("loop")
    dataset = load_dataset(["work/a.ttl"], roots=[Path("work")])
    assert (names(dataset), len(dataset.findings)) == (["work/a.ttl"], 1)
    if predicate == "fit:data":
        assert len(load_dataset(["work/a.ttl"]).sources) == 2


def test_a_buffer_stands_in_for_its_file():
    write({"a.ttl": '<> fit:data "b.ttl" .'})
    buffer = Source.from_text(HEADER + ":a :p :b .", "b.ttl", Path("b.ttl").resolve())
    first = read_source(Path("a.ttl").resolve(), "a.ttl")
    dataset = dataset_of([first], read=lambda path, name: buffer, buffers={buffer.path})
    assert list(dataset.data) == [triple("a", "p", "b")]


def test_an_edit_changes_the_graphs_and_moves_the_findings():
    write({"a.ttl": '<> fit:data "none.ttl" .', "s.ttl": ""})
    before = load_dataset(["a.ttl"], ["s.ttl"])
    source, added, removed = before.sources[0].edited(len(HEADER), len(HEADER), ":a :p :b ; fit:x :c .\n")
    after = before.with_source(source, added, removed)
    assert list(after.data) == list(after.shapes) == [triple("a", "p", "b")]
    assert (len(before.data), len(after.annotations)) == (0, 2)
    assert [str(dataset.findings[0].location) for dataset in (before, after)] == ["a.ttl:2:13", "a.ttl:3:13"]
    assert not affects_links(added)
    assert affects_links(source.triples())


def test_a_node_is_located_where_it_is_described_or_else_where_it_is_used():
    write({"a.ttl": ":a :p :b, :c .", "b.ttl": "\n:b :z 1 .\n:b :q 2 ."})
    dataset = load_dataset(["a.ttl", "b.ttl"])
    assert [str(dataset.locate_node(term)) for term in triple("b", "c", "d")] == [
        "b.ttl:3:1",
        "a.ttl:2:11",
        "None",
    ]
    assert dataset.locate(triple("a", "p", "a")) is None


def test_loading_opens_no_socket_and_needs_neither_lark_nor_rdflib():
    write({"a.ttl": '<> owl:imports <http://example.org/o> ; fit:data "b.jsonld" ; :p [] .'})
    Path("b.jsonld").write_text('{"@context": "http://example.org/c"}')
    script = """
import sys
events = []
sys.addaudithook(lambda event, _: events.append(event))
from shapefit_core.rdf.files.load import load_dataset
dataset = load_dataset(["a.ttl"])
sockets = [event for event in events if event.startswith("socket.")]
print(len(dataset.sources), sockets, {"lark", "rdflib"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "2 [] set()"


def test_among_many_files_each_node_is_found_in_the_first_that_describes_it():
    texts = [f"<x:{n + 1}> <x:p> <x:{n + 2}> .\n<x:{n}> <x:p> <x:{n + 1}> ." for n in range(30)]
    dataset = dataset_of(Source.from_text(text, f"{n}.ttl") for n, text in enumerate(texts))
    assert [str(dataset.locate_node(f"<x:{n + 1}>")) for n in range(30)] == [
        f"{n}.ttl:1:1" for n in range(30)
    ]
    assert dataset.source_of(("<x:7>", "<x:p>", "<x:8>")).name == "6.ttl"
    assert dataset.source_of(("<x:7>", "<x:p>", "<x:9>")) is None


def test_shapes_that_are_laid_over_much_data_are_found_in_their_own_file():
    lines = "".join(f"<urn:n{number}> <urn:p> <urn:o> .\n" for number in range(200))
    data = Source.from_text(lines, "data.ttl")
    shapes = Source.from_text("<urn:n7> <urn:p> <urn:o>, <urn:a> .\n<urn:S> <urn:q> <urn:n7> .", "shapes.ttl")
    dataset = dataset_of([data], [shapes])
    assert set(dataset.data) == set(data.triples())
    assert set(dataset.shapes) == {*data.triples(), *shapes.triples()}
    assert [str(dataset.locate_node(node)) for node in ("<urn:n7>", "<urn:S>")] == [
        "data.ttl:8:1",
        "shapes.ttl:2:1",
    ]
    places = [str(dataset.locate(("<urn:n7>", "<urn:p>", end))) for end in ("<urn:o>", "<urn:a>")]
    assert places == ["data.ttl:8:18", "shapes.ttl:1:27"]
