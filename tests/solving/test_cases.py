"""Every solved case, under every semantics that it lists."""

from functools import cache

import pytest
from rdflib import Graph

from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.json import answer_json
from tests.files import answer_of, project_of
from tests.judges import are_equivalent, pyshacl_accepts
from tests.shared import expected_rows, shared

ROWS = [
    pytest.param(
        row | {"file": f"{folder}/{row['file']}"}, id=f"{row['file']}-{row['shape'][19:]}-{row['semantics']}"
    )
    for folder in ("cases/named", "cases/generated")
    for row in expected_rows(folder)
]
ACCEPTED_MSF_VERDICTS = {"exists-or-unknown": {"exists", "unknown"}, "open": {"exists", "none", "unknown"}}


@cache
def project_in(file, semantics):
    return project_of(shared(file), semantics=semantics)


@cache
def rdflib_graph(file):
    return Graph().parse(shared(file))


def solved(row, goal):
    project = project_in(row["file"], row["semantics"])
    answer = answer_of(project, goal, name=row["shape"].removeprefix("http://example.org/"))
    json = answer_json(project, answer)
    assert json["fitting"] == row["fitting"]
    assert (json["result"] is None) == (row["fitting"] == "none")
    assert bool(json["reason"]) == (json["fitting"] != "exists" or json.get("msf", "exists") != "exists")
    # The notes say where pySHACL is no judge, and its time grows exponentially with the steps.
    if json["result"] and not json["notes"] and json["result"]["steps"] <= 100:
        data, shapes = rdflib_graph(row["file"]), Graph().parse(data=json["result"]["turtle"])
        catalogue = data if project.catalogue.named else Graph()
        positives, negatives = (
            set(map(iri_text, side)) for side in (answer.problem.positives, answer.problem.negatives)
        )
        assert pyshacl_accepts(data, shapes + catalogue, row["shape"], positives | negatives) == positives
    return json


@pytest.mark.parametrize("row", ROWS)
def test_the_smallest_fitting_has_the_fewest_steps_and_pyshacl_agrees_on_the_examples(row):
    result = solved(row, "smallest")["result"]
    if row["fitting"] == "exists":
        assert (result["kind"], result["steps"]) == ("smallest", row["fewest_steps"])


@pytest.mark.parametrize("row", ROWS)
def test_the_most_specific_fitting_is_right_up_to_equivalence(row):
    json = solved(row, "specific")
    assert json["msf"] in ACCEPTED_MSF_VERDICTS.get(row["msf"], {row["msf"]})
    if json["result"]:
        assert json["result"]["kind"] == ("most-specific" if json["msf"] == "exists" else "depth-bounded")
    if json["msf"] == "exists" and "msf_nodes" in row:
        assert are_equivalent(json["result"]["nodes"], row["msf_nodes"])
