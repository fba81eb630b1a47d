/** Published repositories, as they are. They lie in the folder `shared` beside the checkout. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, SERVER, filesIn, launch } from "./launch";

const REAL = path.join(ROOT, "../shared/data/real");
const skip = !existsSync(REAL) && !process.env.CI && "needs the data in ../shared";

for (const { name, data, shapes, violation, count } of [
  {
    name: "vocpub",
    data: "01-invalid.ttl",
    shapes: "shapes/vocpub.ttl",
    violation: /:c1 has no skos:definition.*violation/,
    count: 16,
  },
  {
    name: "dcat-ap",
    data: "example-bee-population-dataset-series-issued.ttl",
    shapes: "shapes/shapes.ttl",
    violation: /example-ds:BeePopulation2022 has no dct:description.*violation/,
    count: 3,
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
      await code.diagnostic(violation).waitFor();
    });
    assert.equal(clicks, 4);
    assert.equal(await code.diagnostic(data).locator(".monaco-count-badge").innerText(), String(count));
    await code.screenshotInBothThemes(name);

    const { "shapefit.toml": manifest, ...others } = filesIn(code.folder);
    assert.equal(manifest, `[[check]]\nshapes = ["${shapes}"]\ndata = ["data/${data}"]\n`);
    assert.deepEqual(others, files);
  });
}
