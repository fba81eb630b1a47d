"""The main job on a real thesaurus, with pySHACL as the judge."""

import re
import shutil

import pyshacl
import rdflib

from tests.shared import expected_rows, shared

SH = rdflib.Namespace("http://www.w3.org/ns/shacl#")
FIT = rdflib.Namespace("urn:shapefit:")


async def test_the_shapes_inserted_for_physh_pass_pyshacl(start, tmp_path):
    rows = [row for row in expected_rows("data/planted") if row["problems"] == "physh.ttl"]
    shutil.copyfile(shared(f"data/{rows[0]['data']}"), tmp_path / "thesaurus.ttl")
    problems = shared("data/planted/physh.ttl").read_text(encoding="utf-8")
    editor = await start("neovim", "utf-8", {"timeLimit": 100})
    editor.open("problems.ttl", f'{problems}\n<> fit:data "thesaurus.ttl" .\n')

    diagnostics = await editor.diagnostics("problems.ttl")
    steps = [int(re.search(r"smallest fitting, (\d+) step", each.message)[1]) for each in diagnostics]
    assert steps == [row["fewest_steps"] for row in rows]
    for row in rows:
        await editor.choose("problems.ttl", f"<{row['shape']}>", "smallest")
    assert await editor.codes("problems.ttl") == []

    shapes = rdflib.Graph().parse(data=editor.texts["problems.ttl"], format="turtle")
    for shape, node in [*shapes.subject_objects(FIT.positive), *shapes.subject_objects(FIT.negative)]:
        # Through sh:node, a result names the problem and not one of its property shapes.
        judge = rdflib.URIRef(f"{shape}/judge")
        shapes += [(judge, SH.node, shape), (judge, SH.targetNode, node)]
    report = pyshacl.validate(rdflib.Graph().parse(tmp_path / "thesaurus.ttl"), shacl_graph=shapes)[1]
    rejected = {
        (str(report.value(result, SH.sourceShape)), report.value(result, SH.focusNode))
        for result in report.objects(None, SH.result)
    }
    assert rejected == {(f"{shape}/judge", node) for shape, node in shapes.subject_objects(FIT.negative)}
