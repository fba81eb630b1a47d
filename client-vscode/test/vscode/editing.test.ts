/** The daily round: marking examples, inserting their shape, and changing the data. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { SERVER, launch } from "./launch";

const ORDERS = `@prefix ex: <http://example.org/> .

ex:order1 a ex:Order ; ex:next ex:abort1 .
ex:order2 a ex:Order ; ex:next ex:payment2 .
ex:payment2 ex:note "😀" ; ex:next ex:abort2 .
ex:order3 a ex:Order ; ex:next ex:payment3 .
ex:payment3 ex:note "😀" ; ex:next ex:delivery3 .
ex:abort1 a ex:Abort .
ex:abort2 a ex:Abort .
`;

test("examples become a shape, until an edit to the data leaves no fitting", async (t) => {
  const code = await launch(t, {
    files: { "orders.ttl": ORDERS },
    serverPath: SERVER,
  });
  await code.open("orders.ttl");
  await code.run("View: Toggle Problems");

  await code.select("ex:order1");
  await code.run("shapefit: Mark as Positive Example");
  await code.answer("Name the new shape", "AbortedOrder");
  await code.choice("this file").click();
  await code.line(/fit:positive\sex:order1/).waitFor();
  await code.select("ex:order3");
  await code.run("shapefit: Mark as Negative Example");
  await code.choice("ex:AbortedOrder").click();
  await code.line(/fit:negative\sex:order3/).waitFor();
  await code.select("ex:order2");
  await code.summon("Control+.", code.action("Mark ex:order2 as a positive example of ex:AbortedOrder"));
  await code.screenshot("actions on a node");
  await code.act("Mark ex:order2 as a positive example of ex:AbortedOrder");

  await code.diagnostic(/zero or more ex:next steps.*fitting-available/).waitFor();
  await code.status("1 fitted").waitFor();
  await code.select("ex:AbortedOrder");
  await code.summon(
    "Control+k Control+i",
    code.page.locator(".monaco-hover", { hasText: "sh:zeroOrMorePath" }),
  );
  await code.screenshot("hover");
  await code.summon("Control+.", code.action("what the positives share"));
  await code.screenshot("actions on a problem");
  await code.act("smallest");
  await code.lens("passes its 3 examples").waitFor();
  assert.match(await code.saved("orders.ttl", /sh:zeroOrMorePath ex:next/), /sh:class ex:Abort\b/);

  await code.replace("ex:delivery3", "ex:abort2");
  await code.diagnostic(/ex:order3.*no-fitting/).waitFor();
  await code.status("1 failing").waitFor();
  await code.lens("✗").waitFor();
  await code.screenshot("no fitting");

  await code.select("ex:order3");
  await code.run("shapefit: Unmark Example");
  await code.lens("passes its 2 examples").waitFor();
});

test("completion, rename and settings reach the server", async (t) => {
  const code = await launch(t, {
    files: {
      ".vscode/settings.json": '{ "shapefit.language": "EL", "shapefit.formulas": true }',
      "orders.ttl": ORDERS,
      "shapes.ttl": `PREFIX : <http://example.org/>
PREFIX fit: <urn:shapefit:>

<> fit:data "orders.ttl" .

:Aborted fit:positive :order1, :order2 ;
    fit:negative :HERE .
`,
    },
    serverPath: SERVER,
  });
  await code.open("shapes.ttl");
  await code.run("View: Toggle Problems");
  await code.diagnostic("annotation").waitFor();

  await code.replace("HERE", "der");
  const suggestion = code.page.locator(".suggest-widget .monaco-list-row", { hasText: ":order3" });
  await code.summon("Control+Space", suggestion);
  await code.screenshot("completion");
  await suggestion.click();
  await code.diagnostic(/No EL shape.*no-fitting/).waitFor();
  await code.run("Preferences: Open Workspace Settings (JSON)");
  await code.line(/shapefit.language/).waitFor();
  await code.replace("EL", "EL*");
  await code.saved(".vscode/settings.json", /"EL\*"/);
  await code.open("shapes.ttl");
  await code.lens("∃:next*.:Abort").waitFor();

  await code.select(":order3");
  await code.summon("F2", code.page.locator(".rename-box input:focus"));
  await code.page.locator(".rename-box input").fill("delivered");
  await code.page.keyboard.press("Enter");
  await code.saved("shapes.ttl", /fit:negative :delivered \./);
  assert.equal(await code.saved("orders.ttl", /ex:delivered/), ORDERS.replace("order3", "delivered"));
});
