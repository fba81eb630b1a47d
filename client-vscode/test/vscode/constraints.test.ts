/** Finding the rules that bad data breaks: from examples, and from a whole class. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, SERVER, launch } from "./launch";

const PEOPLE = readFileSync(path.join(ROOT, "examples/people.ttl"), "utf8");

test("a negative that no path tells apart gets its constraint in one click", async (t) => {
  const code = await launch(t, {
    files: { "people.ttl": PEOPLE.replace(/ *fit:language.*\n/, "").replace(/;\s*fit:negative.*/, ".") },
    serverPath: SERVER,
  });
  await code.open("people.ttl");
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.run("View: Toggle Problems");
  await code.lens("Insert the profile").waitFor();

  await code.select("ex:dia");
  await code.run("shapefit: Mark as Negative Example");
  await code.choice("ex:ValidPerson").click();
  await code.diagnostic(/A constraint fits: it has at most one ex:name/).waitFor();
  await code.select("ex:ValidPerson");
  await code.summon("Control+.", code.action("Insert the likeliest shape"));
  await code.screenshot("no dead end");
  await code.page.keyboard.press("Escape");
  await code.lens("at most one ex:name").click();
  await code.lens("passes its 4 examples").waitFor();
  await code.lens("1 of 25 nodes would fail").click();
  await code.diagnostic(/ex:dia has 2 ex:name values.*violation/).waitFor();
  assert.match(await code.saved("people.ttl", /sh:targetClass ex:Person/), /fit:language "SHACL"/);
});

test("a class gets its shape, and an outlier becomes an example of it", async (t) => {
  const code = await launch(t, { files: { "people.ttl": PEOPLE }, serverPath: SERVER });
  await code.open("people.ttl");
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.page.getByRole("button", { name: "Show Picture of Shape" }).click();
  await code.picture.getByText("has at most one ex:name").first().waitFor();
  await code.lens("23 of 25 ex:Person").waitFor();
  await code.screenshot("constraints");
  await code.run("View: Close Editors in Other Groups");

  await code.select("ex:Person");
  await code.summon("Control+.", code.action("Write the shape of ex:Person"));
  await code.act("Write the shape of ex:Person");
  await code.saved("people.ttl", /ex:PersonShape a sh:NodeShape/);
  await code.select("ex:sue");
  await code.lens("Is this a mistake? Yes").waitFor();
  await code.screenshot("outlier");
  await code.lens("Is this a mistake? Yes").click();
  await code.saved("people.ttl", /fit:positive ex:ana, ex:ben, ex:cem ;\s+fit:negative ex:sue \./);
  await code.status("2 fitted").waitFor();
  await code.lens("Is this a mistake?").waitFor({ state: "hidden" });
});
