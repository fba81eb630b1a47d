/** Published repositories, as they are. They lie in the folder `shared` beside the checkout. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, SERVER, filesIn, launch } from "./launch";
import { eventually } from "./workbench";

const REAL = path.join(ROOT, "../shared/data/real");
const skip = !existsSync(REAL) && !process.env.CI && "needs the data in ../shared";

for (const { name, data, shapes, violation } of [
  {
    name: "vocpub",
    data: "01-invalid.ttl",
    shapes: "shapes/vocpub.ttl",
    violation: /cs: has no .*modified value/,
  },
  {
    name: "dcat-ap",
    data: "example-bee-population-dataset-series-issued.ttl",
    shapes: "shapes/shapes.ttl",
    violation: /example-ds:BeePopulation2023 has no dct:description/,
  },
]) {
  test(`${name} shows its violations in under five clicks`, { skip }, async (t) => {
    const files = filesIn(path.join(REAL, name));
    const code = await launch(t, { name, files, serverPath: SERVER });
    // It only tells the test what is underlined, and a user need not open it.
    await code.run("View: Toggle Problems");

    const clicks = await code.clicksIn(async () => {
      await code.file("data").click();
      await code.file(data).click();
      await code.page.getByRole("button", { name: "Validate Against…" }).click();
      await code.choice(shapes).waitFor();
      await code.screenshot(`${name} choice`);
      await code.choice(shapes).click();
      await code.page.locator(".markers-panel .monaco-list-row", { hasText: "violation" }).first().waitFor();
    });
    assert.equal(clicks, 4);
    await code.screenshotInBothThemes(name);

    await code.page.getByPlaceholder(/^Filter/).fill("violation");
    await code.run("View: Toggle Maximized Panel");
    await code.diagnostic(violation).waitFor();
    await eventually(() => {
      const { "shapefit.toml": manifest, ...others } = filesIn(code.folder);
      assert.equal(manifest, `[[check]]\nshapes = ["${shapes}"]\ndata = ["data/${data}"]\n`);
      assert.deepEqual(others, files);
    });
  });
}
