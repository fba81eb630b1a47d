/** The ways in which the installation fails, with shell scripts for Pythons. The real one is in test/vscode. */

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { type TestContext, test } from "node:test";
import { NoPythonError, PrivateEnvironment } from "../../src/privateEnvironment";

const skip = process.platform === "win32";
const quiet = { signal: new AbortController().signal, onOutput() {} };

/** For each job that Python is given, the shell commands that do it. */
const WORKING = {
  version: "true",
  venv: 'mkdir -p "$5/bin" && cp "$0" "$5/bin/python"',
  pip: 'touch "$(dirname "$0")/shapefit-lsp"',
};

function setUp(t: TestContext, ...behaviours: Partial<typeof WORKING>[]) {
  const folder = mkdtempSync(path.join(tmpdir(), "shapefit-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const wheel = path.join(folder, "server.whl");
  writeFileSync(wheel, "first release");
  const pythons = behaviours.map((behaviour, index) => {
    const { version, venv, pip } = { ...WORKING, ...behaviour };
    const python = path.join(folder, `python${index}`);
    writeFileSync(python, `#!/bin/sh\ncase $3 in venv) ${venv};; pip) ${pip};; *) ${version};; esac`, {
      mode: 0o755,
    });
    return python;
  });
  return { wheel, pythons, environment: new PrivateEnvironment(path.join(folder, "storage"), wheel) };
}

test(
  "passes over Pythons that will not do, and counts as installed until the wheel changes",
  { skip },
  async (t) => {
    const { environment, pythons, wheel } = setUp(
      t,
      { version: "false", pip: "false" },
      { venv: "false" },
      {},
    );
    await environment.install(["/no/such/python", ...pythons], quiet);
    assert.match(environment.server() ?? "", /storage\/environment\/bin\/shapefit-lsp$/);
    writeFileSync(wheel, "second release");
    assert.equal(environment.server(), undefined);
  },
);

test("says which Python is needed", { skip }, async (t) => {
  const { environment, pythons } = setUp(t, { version: "false" });
  await assert.rejects(environment.install([], quiet), NoPythonError);
  await assert.rejects(environment.install(pythons, quiet), /Python 3.11 or later, and found only older/);
});

test("names the package that Debian's Python lacks", { skip }, async (t) => {
  const { environment, pythons } = setUp(t, { venv: "false" });
  await assert.rejects(environment.install(pythons, quiet), /python3-venv/);
});

test("an installation that fails half-way does not count", { skip }, async (t) => {
  const { environment, pythons } = setUp(t, { pip: `${WORKING.pip}; false` });
  await assert.rejects(environment.install(pythons, quiet), /check your connection/);
  assert.equal(environment.server(), undefined);
});

test("cancelling stops pip", { skip }, async (t) => {
  const { environment, pythons } = setUp(t, { pip: "echo Collecting; exec sleep 600" });
  const cancellation = new AbortController();
  const onOutput = (text: string) => text === "Collecting" && cancellation.abort();
  await assert.rejects(environment.install(pythons, { signal: cancellation.signal, onOutput }), {
    name: "AbortError",
  });
});
