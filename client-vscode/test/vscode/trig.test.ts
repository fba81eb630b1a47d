/** TriG gets what Turtle gets. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { SERVER, launch } from "./launch";
import { eventually } from "./workbench";

const DEPOTS = `@prefix dct: <http://purl.org/dc/terms/> .
@prefix ex: <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .

GRAPH ex:fleet { ex:t7 a ex:Tram;dct:titel "Seven\\n" } # In service
ex:sites {
ex:north a ex:Depot ; ex:houses ex:t7 .
ex:south a ex:Depot ; ex:houses ex:t9
}
ex:DepotShape sh:targetClass ex:Depot ; sh:property [ sh:path ex:houses ; sh:class ex:Tram ] .
`;

test("a TriG file is highlighted, validated, proofread, marked and formatted", async (t) => {
  const code = await launch(t, { files: { "depots.trig": DEPOTS }, serverPath: SERVER });
  await code.open("depots.trig");
  await code.run("View: Toggle Problems");
  await code.status("TriG").waitFor();
  await code.diagnostic(/ex:t9, which must be an instance of ex:Tram.*Ln 9, Col 33/).waitFor();
  await code.editor.locator(".squiggly-inline-unnecessary", { hasText: "owl" }).first().waitFor();

  const colourOf = (word: RegExp) =>
    code.editor
      .locator(".view-line span span", { hasText: word })
      .first()
      .evaluate((span) => getComputedStyle(span).color);
  // Only the server can tell a class, a node, a predicate and a shape apart.
  async function hasFourColours(): Promise<void> {
    const colours = await Promise.all([/Tram$/, /north$/, /houses$/, /DepotShape$/].map(colourOf));
    assert.equal(new Set(colours).size, 4);
  }
  await eventually(hasFourColours);
  assert.equal(await colourOf(/^GRAPH/), await colourOf(/^@prefix/));

  await code.select("dct:titel");
  await code.summon("Control+.", code.action("Change to dct:title"));
  await code.act("Change to dct:title");
  await code.line(/dct:title/).waitFor();
  await code.run("Format Document");
  await code.saved("depots.trig", /fleet {\n {4}ex:t7 a ex:Tram ; dct:title "Seven\\n"\n} # In service\n/);

  await code.select("ex:north");
  await code.run("shapefit: Mark as Positive Example");
  await code.choice("New shape…").click();
  await code.answer("Name the new shape", "Good");
  await code.choice("this file").click();
  await code.lens("Insert").waitFor();
  await code.screenshotInBothThemes("trig");
  await code.select("GRAPH");
  await eventually(hasFourColours);
});
