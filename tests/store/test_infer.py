"""`infer` on a store gives the shapes and outliers that files give, or else none."""

import re
from functools import partial
from random import Random

import pytest

from shapefit_core import Endpoint, InputError, check, infer
from shapefit_core.cli.main import main
from shapefit_core.inferring import census, stored, tallies
from shapefit_core.rdf.store import listing
from tests.shared import shared
from tests.store import faults
from tests.store.graphs import ODD_VALUES, PREFIXES, random_population
from tests.store.servers import Faulty, free_port

PEOPLE = PREFIXES + "".join(f":n{n} a :A ; :age {n} ." for n in range(4))


def said(inference):
    outliers = (re.sub(r"_:\w+", "_:", f"{each.node} {each.shape}") for each in inference.outliers)
    return inference.turtle(), sorted(outliers)


def test_real_mappings_with_nested_blank_nodes(store, tmp_path):
    data, prefixes = shared("data/real/rml-core/data/data.ttl"), tmp_path / "prefixes.ttl"
    prefixes.write_text("\n".join(re.findall("@prefix.*", data.read_text())))
    assert said(infer(prefixes, endpoint=store.load(data))) == said(infer(data))


@pytest.mark.parametrize("seed", range(4))
def test_random_classes(oxigraph, write, in_batches_of, seed):
    in_batches_of(12 if seed else 1000)
    data = write("data.ttl", random_population(Random(seed)))
    files = [write("more.ttl", ":n1 a :Cat ; :lives 20 . :new a :Dog . [] a :Cat ." * (seed % 2))]
    expected = infer(data, *files, tolerance=0.1)
    assert expected.outliers
    assert said(infer(*files, endpoint=oxigraph.load(data), tolerance=0.1)) == said(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_store_counts_large_classes_and_finds_their_outliers(store, write, monkeypatch, seed):
    monkeypatch.setattr(stored, "MOST_READ", 0)
    monkeypatch.delattr(stored.StoredClasses, "_read")
    data = write("data.ttl", random_population(Random(seed)))
    found = infer(write("prefixes.ttl", ""), endpoint=store.load(data), tolerance=0.1)
    assert found.outliers
    assert said(found) == said(infer(data, tolerance=0.1))


def test_awkward_values_in_a_large_class_are_outliers_as_if_all_were_read(store, write, monkeypatch):
    def pairs(n):
        usual = f':age {n} ; :code "X-{n:03}" ; :name "é {n}"@en ; :kind "{"aé"[n % 2]}" ; :at :i'
        return (
            usual
            + f" ; {(':age', ':code', ':name', ':kind', ':at')[n % 5]} {ODD_VALUES[n % len(ODD_VALUES)]}"
            * (n < len(ODD_VALUES))
        )

    endpoint = store.load(PREFIXES + ":i a :B ." + "".join(f":n{n} a :A ; {pairs(n)} ." for n in range(400)))
    inferred = partial(infer, write("prefixes.ttl", ""), endpoint=endpoint, classes=":A", tolerance=0.1)
    expected = said(inferred())
    monkeypatch.setattr(stored, "MOST_READ", 0)
    monkeypatch.delattr(stored.StoredClasses, "_read")
    assert said(inferred()) == expected


def test_what_is_read_of_a_large_class_does_not_grow_with_it(write, monkeypatch, in_batches_of):
    monkeypatch.setattr(stored, "MOST_READ", 0)
    monkeypatch.setattr(census, "MOST_ASKED_VALUES", 200)
    monkeypatch.setattr(listing, "_PAGES_TO_SAMPLE", 0)
    requests = []
    for size in (300, 1200):
        in_batches_of(20)
        people = (f':n{n} a :A ; :code "X-{n:04}" {"; :rare 1" * (n >= size - 30)} .' for n in range(size))
        data = write("data.ttl", "".join(people) + ":odd a :A ; :code 1 .")
        with Faulty(data) as server:
            found = infer(write("prefixes.ttl", ""), endpoint=server.url)
        assert said(found) == said(infer(data))
        assert all(each in found.turtle() for each in (":rare", "sh:pattern"))
        requests.append(len(server.seen))
    assert requests[0] == requests[1]


@pytest.mark.parametrize(
    ("usual", "odd", "outliers"),
    [
        ('"P{n}D"^^xsd:duration', '"P"^^xsd:duration', 3),
        ('"é{n}@a.org"', '"é{n}"', 3),
        ("{n}", "-{n}", 3),
        ("{n}", "-{n}", 20),
    ],
    ids=["no condition", "all are suspects", "few outliers", "too many"],
)
def test_a_large_class_is_read_where_the_store_cannot_tell(
    write, monkeypatch, in_batches_of, usual, odd, outliers
):
    monkeypatch.setattr(stored, "MOST_READ", 0)
    monkeypatch.delattr(stored.StoredClasses, "_read")
    in_batches_of(16)
    values = ((odd if n < outliers else usual).format(n=n + 1) for n in range(300))
    data = write("data.ttl", "".join(f":n{n} a :A ; :p {each} ." for n, each in enumerate(values)))
    with Faulty(data) as server:
        found = infer(write("prefixes.ttl", ""), endpoint=server.url, tolerance=0.05)
    assert len(found.outliers) == (outliers if outliers <= 15 else 0)
    assert said(found) == said(infer(data, tolerance=0.05))


@pytest.mark.parametrize("more", [":n1 :age 1.5 .", ":new a :A .", ":n1 :nick 1 . :n2 :nick 2 ."])
def test_a_large_class_that_files_add_to(write, monkeypatch, more):
    monkeypatch.setattr(stored, "MOST_READ", 0)
    data, file = (
        write("data.ttl", "".join(f":n{n} a :A ; :age {n} ." for n in range(60))),
        write("more.ttl", more),
    )
    with Faulty(data) as server:
        assert said(infer(file, endpoint=server.url)) == said(infer(data, file))


def test_more_values_than_are_kept(store, write, in_batches_of, monkeypatch):
    in_batches_of(300)
    monkeypatch.setattr(tallies, "MOST_VALUES", 600)
    data = write(
        "data.ttl", "".join(f':n{n} a :A ; :code "X-{n:03}" .' for n in range(900)) + ':n1 :code "?" .'
    )
    found = infer(write("prefixes.ttl", ""), endpoint=store.load(data))
    assert "sh:pattern" in found.turtle()
    assert said(found) == said(infer(data))


def test_more_outliers_than_are_kept(oxigraph, write, in_batches_of, monkeypatch):
    in_batches_of(20)
    monkeypatch.setattr(stored, "MOST_KEPT_OUTLIERS", 1)
    data = write("data.ttl", "".join(f":n{n} a :A {'; :age 1' * bool(n % 20)} ." for n in range(60)))
    found = infer(write("prefixes.ttl", ""), endpoint=oxigraph.load(data), tolerance=0.1)
    assert len(found.outliers) == 3
    assert said(found) == said(infer(data, tolerance=0.1))


def test_the_output_says_when_the_store_was_read_and_what_it_may_rewrite(capsys):
    with Faulty(PEOPLE) as server:
        assert main(["infer", "--endpoint", server.url]) == 0
    notes = capsys.readouterr().err
    assert "was last read at" in notes
    assert "may rewrite literals" in notes


def test_a_store_that_fails_changes_no_file(write, capsys):
    output = write("shapes.ttl", "")
    with (
        Faulty(fault=faults.status(401)) as refusing,
        Faulty(PEOPLE, fault=faults.PARTIAL["timed out"]) as overtaxed,
        Faulty(PEOPLE, fault=lambda reply: "n3>" in reply.query and faults.status(401)(reply)) as late,
    ):
        for url, code, why in [
            (f"http://127.0.0.1:{free_port()}/query", 2, "cannot be reached"),
            (refusing.url, 2, "refuses the login"),
            (overtaxed.url, 3, "Name some with --class"),
            (late.url, 2, "refuses the login"),
        ]:
            assert main(["infer", "--endpoint", url, "-o", str(output)]) == code
            [line] = "".join(capsys.readouterr()).splitlines()
            assert why in line
    assert output.read_text() == PREFIXES


@pytest.mark.parametrize(
    "fault", [*faults.PARTIAL.values(), faults.status(429, {"Retry-After": "3600"}), faults.status(302)]
)
@pytest.mark.parametrize("most_read", [0, 10])
def test_no_fault_at_any_request_leads_to_a_wrong_shape(capsys, monkeypatch, fault, most_read):
    monkeypatch.setattr(stored, "MOST_READ", most_read)
    monkeypatch.setattr("shapefit_core.rdf.store.transport._FIRST_PAUSE", 0)
    with Faulty(PEOPLE + ':z a :A ; :age "old" . [] a :A .') as server:
        assert main(["infer", "--endpoint", server.url]) == 0
        expected = capsys.readouterr().out
        assert "sh:maxCount 1" in expected
        for first in range(1, len(server.seen) + 1):
            server.seen.clear()
            server.fault = lambda reply, first=first: first <= reply.number <= first + 1 and fault(reply)
            code = main(["infer", "--endpoint", server.url])
            assert (code, capsys.readouterr().out) in [(0, expected), (2, ""), (3, "")]


def test_one_class_without_any_file():
    with Faulty(PEOPLE + ":b a :B ; :age 1 .") as server:
        assert list(infer(endpoint=server.url, classes="http://example.org/A").shapes) == [
            "http://example.org/A"
        ]
        with pytest.raises(InputError, match="has no instances"):
            infer(endpoint=server.url, classes="http://example.org/C")


def test_the_api_raises_for_a_partial_reply():
    with Faulty(PEOPLE, fault=faults.PARTIAL["empty"]) as server, pytest.raises(TimeoutError):
        infer(endpoint=server.url)


def test_shapes_are_written_with_the_other_predicates_for_classes(write):
    cats = "".join(f":c{n} :is :Cat ; :home :{('town', 'spot')[n % 2] if n else 'none'} ." for n in range(60))
    data = write("data.ttl", ":Town :under :Place . :town :is :Town . :spot :is :Place ." + cats)
    with Faulty(data) as server:
        endpoint = Endpoint(server.url, type_predicate=":is", subclass_predicate=":under")
        shapes = write("shapes.ttl", infer(write("prefixes.ttl", ""), endpoint=endpoint).turtle())
        reports = check(shapes=shapes, endpoint=endpoint), check(data, shapes=shapes)
    for report in reports:
        found = [(each["focus"], each["severity"]) for each in report.json()["results"]]
        assert found == [("http://example.org/c0", "warning")]
