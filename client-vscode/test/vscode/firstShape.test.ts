/** A newcomer's first minute, on a computer that has Python and no shapefit. */

import { existsSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { PATH_FOLDERS, launch } from "./launch";

const INSTALLATION = { timeout: 300_000 };

test("the walkthrough leads from one click on Install to an inserted shape", async (t) => {
  const code = await launch(t, {
    path: PATH_FOLDERS.filter((folder) => !existsSync(path.join(folder, "shapefit-lsp"))),
  });
  await code.run("Welcome: Open Walkthrough");
  await code.choice("Learn a SHACL shape from examples").click();
  await code.notification("needs its language server").waitFor();
  await code.screenshot("walkthrough");
  await code.page.getByRole("button", { name: "Open Sample" }).click();

  const start = Date.now();
  await code.notification("needs its language server").getByText("Install", { exact: true }).click();
  await code.notification("Installing the shapefit server").waitFor();
  await code.screenshot("installing");
  await code.lens("it has an ex:next value that is an ex:Abort").waitFor(INSTALLATION);
  t.diagnostic(`${Math.round((Date.now() - start) / 1000)} s from Install to the first shape`);

  await code.line(/^ex:order2\sa/).click({ button: "right", position: { x: 40, y: 8 } });
  await code.chooseFromMenu("Mark as Positive Example");
  await code.choice("ex:AbortedOrder").click();
  await code.lens("it reaches an ex:Abort by ex:next*").waitFor();
  await code.screenshot("sample");
  await code.lens("Insert").click();
  await code.lens("passes its 3 examples").waitFor();

  await code.run("shapefit: Show Picture of Shape");
  await code.picture.getByText("ex:abort2").waitFor();
});
