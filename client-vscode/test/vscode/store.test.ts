/** A project whose data is in a real Oxigraph, from scripts/install-stores. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import path from "node:path";
import { type TestContext, test } from "node:test";
import { CACHE, SERVER, launch } from "./launch";
import { eventually } from "./workbench";

const PREFIXES = "@prefix ex: <http://example.org/> .\n@prefix fit: <urn:shapefit:> .\n\n";
const MARKS = `${PREFIXES}ex:Aborted fit:positive ex:order1 ; fit:negative ex:order2 .\n`;

/** Its address, and a way to add Turtle to it. */
async function startStore(t: TestContext): Promise<[string, (text: string) => Promise<void>]> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const address = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
  await once(listener.close(), "close");
  const program = path.join(CACHE, "shapefit/oxigraph/bin/oxigraph");
  const store = spawn(program, ["serve", "--bind", address], { stdio: "ignore" });
  t.after(() => store.kill());
  async function add(text: string): Promise<void> {
    const request = { method: "POST", headers: { "Content-Type": "text/turtle" }, body: PREFIXES + text };
    assert.ok((await fetch(`http://${address}/store?default`, request)).ok);
  }
  return [`http://${address}/query`, add];
}

test("a store is read once the user allows it, which a workspace cannot do", async (t) => {
  const [url, add] = await startStore(t);
  await eventually(() => add("ex:order1 a ex:Order ; ex:next [ a ex:Abort ] . ex:order2 a ex:Order ."));
  const files = {
    "shapefit.toml": `endpoint = "${url}"\nexamples = "marks.ttl"\n`,
    "marks.ttl": MARKS,
    ".vscode/settings.json": JSON.stringify({ "shapefit.allowedEndpoints": [url] }),
  };
  const code = await launch(t, { files, serverPath: SERVER });
  await code.open("marks.ttl");
  await code.run("View: Toggle Problems");
  await code.diagnostic(/Only files are read/).waitFor();

  await code.run("shapefit: Allow Store");
  await code.notification(url).getByRole("button", { name: "Allow" }).click();
  await code.lens("Insert").waitFor();
  await code.screenshot("store");

  await add("ex:order2 ex:next [ a ex:Abort ] .");
  await code.lens("Read the store again").click();
  await code.lens("✗").waitFor();
});
