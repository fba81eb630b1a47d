/** The Testing view, and the project behind it. */

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { ROOT, SERVER, filesIn, launch } from "./launch";

const ORDERS = `@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .
@prefix sh: <http://www.w3.org/ns/shacl#> .

ex:AbortedOrder
    fit:positive ex:order1 ;
    fit:negative ex:order2 ;
    sh:property [ sh:path ex:next ; sh:class ex:Abort ] .

ex:order1 ex:next ex:abort1 .
ex:order2 ex:next ex:parcel2 .
ex:abort1 a ex:Abort .
`;

test("examples pass and fail as one types, and nothing takes the focus", async (t) => {
  const code = await launch(t, { files: { "orders.ttl": ORDERS }, serverPath: SERVER });
  await code.open("orders.ttl");
  await code.showTests();
  await code.test("ex:AbortedOrder", "Passed").locator(".monaco-tl-twistie").click();
  await code.test("− ex:order2", "Passed").waitFor();

  await code.replace("a ex:Abort", "a ex:Parcel");
  await code.test("+ ex:order1", "Failed").waitFor();
  await code.editor.getByText(/ex:order1 is a positive example, but/).waitFor();
  await code.screenshot("failing example");
  await code.page.keyboard.type(" ;;ex:");
  await code.test("− ex:order2", "Errored").getByText("orders.ttl is fixed").waitFor();
  await code.screenshot("half typed");
  await code.page.keyboard.type("next ex:abort1 ; a ex:Abort");
  await code.test("ex:AbortedOrder", "Passed").waitFor();
  assert.equal(await code.page.locator(".part.panel:visible, .zone-widget").count(), 0);

  await code.test("− ex:order2", "Passed").click();
  await code.status("Ln 7,").waitFor();
});

test("an invalid file that passes teaches the shapes a constraint", async (t) => {
  const files = filesIn(path.join(ROOT, "examples/library"));
  const code = await launch(t, { name: "library", files, serverPath: SERVER });
  await code.showTests();
  await code.test("Data files", "Passed").locator(".monaco-tl-twistie").click();
  await code.test("Invalid files", "Failed").locator(".monaco-tl-twistie").click();
  await code.test("invalid/no-author.ttl", "Failed").click();
  const peek = code.editor.locator(".peekview-widget", { hasText: "listed as invalid, but conforms" });
  await peek.waitFor();
  await code.screenshot("library before");
  await peek.getByRole("button", { name: "Close" }).click();

  await code.select("ex:emma");
  await code.summon("Control+.", code.action("Learn the constraint"));
  await code.screenshot("library action");
  await code.act("Learn the constraint");
  await code.notification(/Changed ex:BookShape .* dct:creator/).waitFor();
  await code.test("Invalid files", "Passed").waitFor();
  await code.test("Data files", "Passed").waitFor();
  await code.page.getByRole("tab", { name: "books.ttl" }).click();
  await code.saved("shapes/books.ttl", /sh:path dct:creator ;[^\]]*sh:minCount 1/);
  await code.screenshotInBothThemes("library after");

  await code.run("View: Show Explorer");
  await code.open("shapefit.toml");
  await code.run("View: Toggle Problems");
  await code.replace("invalid/*.ttl", 'valid/emma.ttl", "missing.ttl');
  await code.diagnostic(/missing\.ttl.*Ln 8/).waitFor();
  await code.showTests();
  await code.test("valid/emma.ttl", "Failed").waitFor();
  await code.screenshot("mistake in the project");
});
