/** Upkeep of published shapes. They lie in the folder `shared` beside the checkout. */

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, SERVER, launch } from "./launch";
import { eventually } from "./workbench";

const PUBLISHED = path.join(ROOT, "../shared/data/real/dcat-ap/shapes/shapes.ttl");
const skip = !existsSync(PUBLISHED) && !process.env.CI && "needs the data in ../shared";

const DATASETS = `@prefix : <https://semiceu.github.io/DCAT-AP/releases/3.0.0/html/shacl/shapes.ttl#> .
@prefix dcat: <http://www.w3.org/ns/dcat#> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .

<> fit:data "shapes.ttl" .

:Dataset_Shape fit:positive ex:bees, ex:ants .

ex:bees a dcat:Dataset ; dct:title "Bees"@en ; dct:description "Hives"@en ; dct:publisher ex:agency .
ex:ants a dcat:Dataset ; dct:title "Ants"@en ; dct:publisher ex:museum .
ex:wasps a dcat:Dataset ; dct:title "Wasps"@en ; dct:description "Nests"@en .
ex:moths a dcat:Dataset ; dct:title "Moths"@en ; dct:description "Traps"@en .
`;

/** With `change` made to the lines of the dataset's property shape for `predicate`. */
function changed(shapes: string, predicate: string, change: (lines: string) => string): string {
  const at = shapes.indexOf(`sh:path ${predicate} ;`, shapes.indexOf("\n:Dataset_Shape"));
  const [start, end] = [shapes.lastIndexOf("[", at), shapes.indexOf("]", at)];
  const result = shapes.slice(0, start) + change(shapes.slice(start, end)) + shapes.slice(end);
  assert.notEqual(result, shapes);
  return result;
}

test("one click relaxes a constraint of DCAT-AP, and one adds another", { skip }, async (t) => {
  const published = readFileSync(PUBLISHED, "utf8");
  const code = await launch(t, {
    files: { "shapes.ttl": published, "datasets.ttl": DATASETS },
    serverPath: SERVER,
  });

  async function repair(example: string, title: string, wanted: string): Promise<void> {
    await code.diagnostic(new RegExp(`${example} is a .* example, but`)).waitFor();
    await code.select("fit:positive");
    await code.summon("Control+.", code.action(title));
    assert.match(await code.action("Repair").innerText(), new RegExp(title.replace(/[().]/g, "\\$&")));
    await code.screenshot(`repair for ${example}`);
    await code.act(title);
    await code.diagnostic("example-mismatch").waitFor({ state: "hidden" });
    await eventually(async () => {
      await code.run("File: Save All Files");
      assert.equal(readFileSync(path.join(code.folder, "shapes.ttl"), "utf8"), wanted);
    });
    await code.open("datasets.ttl");
  }

  await code.open("datasets.ttl");
  await code.run("View: Toggle Problems");
  const relaxed = changed(published, "dct:description", (lines) => lines.replace(/ *sh:minCount 1 ;\n/, ""));
  await repair("ex:ants", "Repair shapes.ttl: Make dct:description optional", relaxed);

  await code.replace("ex:ants .", "ex:ants ; fit:negative ex:wasps .");
  const tightened = changed(relaxed, "dct:publisher", (lines) =>
    lines.replace(/ *sh:severity/, "        sh:minCount 1 ;\n$&"),
  );
  await repair("ex:wasps", "Require dct:publisher (1 other dcat:Dataset node would fail)", tightened);
  await code.diagnostic(/ex:moths has no dct:publisher/).waitFor();
});
