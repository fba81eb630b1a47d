/** What the user is told, and what is run, when things are not as they should be. */

import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, SERVER, launch } from "./launch";

const SAMPLE = readFileSync(path.join(ROOT, "client-vscode/media/sample.ttl"), "utf8");

test("an untrusted workspace does not choose the server, and a missing Python is named", async (t) => {
  const planted = '#!/bin/sh\necho >"${0%/.venv/*}/was-run"\nexit 1\n';
  const code = await launch(t, {
    untrusted: true,
    path: [],
    files: {
      "orders.ttl": SAMPLE,
      ".vscode/settings.json": JSON.stringify({ "shapefit.serverPath": ".venv/bin/shapefit-lsp" }),
      ".venv/bin/shapefit-lsp": planted,
      ".venv/bin/python": planted,
    },
  });
  await code.open("orders.ttl");
  await code.status("Install shapefit").click();
  await code.notification("needs Python 3.11 or later, and found none").getByText("Get Python").waitFor();
  await code.screenshot("missing Python");
  assert.ok(!existsSync(path.join(code.folder, "was-run")));

  await code.status("Restricted Mode").click();
  await code.page.getByRole("button", { name: "Trust", exact: true }).click();
  await code.notification("shapefit-lsp did not start").waitFor();
  assert.ok(existsSync(path.join(code.folder, "was-run")));
});

/** Starts the server once the test allows it, so that no state of the status bar passes unseen. */
const GATED_SERVER = `#!/bin/sh
cd "\${0%/.venv/*}"
until rm go 2>/dev/null; do sleep 0.1; done
echo $$ >process
exec "${SERVER}" "$@"
`;

test("a bad setting falls back, and a crashed server is restarted until it keeps crashing", async (t) => {
  const code = await launch(t, {
    serverPath: "/no/such/server",
    files: { "orders.ttl": SAMPLE, ".venv/bin/shapefit-lsp": GATED_SERVER },
  });
  async function letStart(): Promise<void> {
    await code.status("shapefit: starting").waitFor();
    writeFileSync(path.join(code.folder, "go"), "");
    await code.status("1 fitted").waitFor();
  }
  await code.open("orders.ttl");
  await code.notification('"/no/such/server" is not a program').waitFor();

  for (let crashes = 0; crashes < 3; crashes++) {
    await letStart();
    process.kill(Number(readFileSync(path.join(code.folder, "process"), "utf8")), "SIGKILL");
  }
  await code.status("shapefit stopped").waitFor();
  await code.screenshot("crashed");
  await code.notification("keeps stopping").getByText("Restart", { exact: true }).click();
  await letStart();
});
