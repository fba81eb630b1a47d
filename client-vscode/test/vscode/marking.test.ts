/** Choosing the shape and the file of a mark, and seeing the mark at its node. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { SERVER, launch } from "./launch";

const PREFIXES = `@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .
@prefix sh: <http://www.w3.org/ns/shacl#> .

`;
const SHAPES = `${PREFIXES}<> fit:data "books.ttl" .

ex:Author sh:targetClass ex:Person ; sh:nodeKind sh:IRI .
ex:Titled sh:targetClass ex:Book ; sh:property [ sh:path ex:title ; sh:minCount 1 ] .
`;
const BOOKS = `@prefix ex: <http://example.org/> .

ex:emma a ex:Book ; ex:title "Emma" .
ex:twice a ex:Book ; ex:title "One", "Two" .
`;

test("the first mark asks for a written shape and a file, and marks show at their nodes", async (t) => {
  const code = await launch(t, { files: { "books.ttl": BOOKS, "shapes.ttl": SHAPES }, serverPath: SERVER });
  await code.open("books.ttl");
  await code.select("ex:emma");
  await code.run("shapefit: Mark as Positive Example");
  await code.choice("ex:Author").waitFor();
  const rows = await code.page.locator(".quick-input-list .monaco-list-row:visible").allTextContents();
  assert.match(rows.join("\n"), /^ex:Titled.*targets it\nNew shape…\nex:Author/);
  await code.screenshot("shapes to mark");
  await code.choice("ex:Titled").click();
  await code.choice("shapes.ttl").waitFor();
  await code.screenshot("files to mark in");
  await code.choice("books-examples.ttl").click();
  await code.line(/ex:emma.*✓\spositive\sof\sex:Titled/).waitFor();

  await code.select("ex:twice");
  await code.run("shapefit: Mark as Negative Example");
  await code.choice("passes its 1 example").click();
  await code.line(/ex:twice.*✗\saccepted\snegative\sof\sex:Titled/).waitFor();
  await code.screenshot("marks at their nodes");

  await code.open("books-examples.ttl");
  const text = await code.saved("books-examples.ttl", /fit:positive ex:emma ;\s+fit:negative ex:twice \./);
  assert.match(text, /<> fit:data "shapes.ttl" \./);
});
