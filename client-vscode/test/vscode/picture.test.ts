/** The picture panel. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { SERVER, launch } from "./launch";
import { type Workbench, eventually } from "./workbench";

const ORDERS = `@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .

ex:AbortedOrder
    fit:positive ex:order1, ex:order2 ;
    fit:negative ex:order3 .

ex:order1 a ex:Order ; ex:next ex:abort1 .
ex:abort1 a ex:Abort .

ex:order2 a ex:Order ; ex:next ex:payment2 .
ex:payment2 a ex:Payment ; ex:next ex:abort2 .
ex:abort2 a ex:Abort .

ex:order3 a ex:Order ; ex:next ex:payment3 .
ex:payment3 a ex:Payment ; ex:next ex:parcel3 .
ex:parcel3 a ex:Parcel .
`;

const MARKUP = "</text><img src=x>";
const NOTED = `
ex:Noted fit:positive ex:a, ex:b ; fit:negative ex:c ; fit:allow "values" .
ex:a ex:note "${MARKUP}" . ex:b ex:note "${MARKUP}" . ex:c ex:note "" .`;

test("the panel follows edits, the cursor and the theme, and leads to the source", async (t) => {
  const code = await launch(t, {
    files: { "orders.ttl": ORDERS },
    serverPath: SERVER,
  });
  await code.open("orders.ttl");
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.page.getByRole("button", { name: "Show Picture of Shape" }).click();
  await code.picture.getByText("none of the 3 nodes reached").waitFor();
  await code.lens("Insert").waitFor();

  assert.ok((await inkBrightness(code)) < 100);
  await code.screenshot("picture light");
  await code.run("Preferences: Toggle between Light/Dark Themes");
  await eventually(async () => assert.ok((await inkBrightness(code)) > 155));
  await code.screenshot("picture dark");

  await code.picture.getByText("ex:abort2").click();
  await code.status("Ln 12, Col 45 (9 selected)").waitFor();
  await code.page.keyboard.insertText("ex:abort1");
  await code.picture.getByText("ex:abort2").waitFor({ state: "detached" });
  await code.replace("next ex:parcel3", "next ex:abort1");
  await code.picture.getByText("in the clash").first().waitFor();
  await code.screenshot("picture without a fitting");

  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.insertText(NOTED);
  await code.select("ex:Noted");
  await code.picture.locator("text", { hasText: MARKUP }).first().waitFor();
  assert.equal(await code.picture.locator("img").count(), 0);
  await code.screenshot("picture of a second shape");
  await code.picture.locator("select").selectOption({ label: "ex:AbortedOrder" });
  await code.picture.getByText("in the clash").first().waitFor();

  const hasRunInlineScript = await code.picture.locator("body").evaluate((body) => {
    body.appendChild(document.createElement("script")).text = "document.body.dataset.ran = 'yes'";
    return "ran" in body.dataset;
  });
  assert.equal(hasRunInlineScript, false);
});

/** Its shape has more nodes than a picture holds. */
const BRANCHING = `@prefix ex: <http://example.org/> . @prefix fit: <urn:shapefit:> .
ex:Branching fit:positive ex:hub ; fit:language "EL" .
${Array.from({ length: 30 }, (_, n) => `ex:hub ex:has${n} ex:part${n} . ex:part${n} a ex:Kind${n} ; ex:size ${n} .`).join("\n")}
`;

test("a large picture opens whole, and zooms in on its root", async (t) => {
  const code = await launch(t, { files: { "branching.ttl": BRANCHING }, serverPath: SERVER });
  await code.open("branching.ttl");
  await code.page.getByRole("button", { name: "Show Picture of Shape" }).click();
  const press = (name: string) => code.picture.getByRole("button", { name }).click();

  const fitted = await view(code);
  await code.screenshot("large picture fitted");
  assert.ok(fitted.scale < 0.5 && fitted.showsAll && fitted.showsRoot);

  await press("Actual size");
  await code.screenshot("large picture at actual size");
  assert.deepEqual(await view(code), { scale: 1, showsAll: false, showsRoot: true });
  await press("Zoom out");
  assert.deepEqual(await view(code), { scale: 0.8, showsAll: false, showsRoot: true });

  await code.replace("ex:Kind0", "ex:Kind00");
  await code.picture.getByText("ex:Kind00").waitFor();
  assert.deepEqual(await view(code), { scale: 0.8, showsAll: false, showsRoot: true });

  await code.picture.locator("main").hover();
  await code.page.keyboard.down("Control");
  await code.page.mouse.wheel(0, -100);
  await code.page.keyboard.up("Control");
  await eventually(async () => assert.equal((await view(code)).scale, 1));

  await press("Fit");
  assert.ok((await view(code)).showsAll);
  await code.page.setViewportSize({ width: 1000, height: 500 });
  await eventually(async () => {
    const { scale, showsAll } = await view(code);
    assert.ok(scale < fitted.scale && showsAll);
  });
});

function view(code: Workbench): Promise<{ scale: number; showsAll: boolean; showsRoot: boolean }> {
  return code.picture.locator("svg").evaluate((svg) => {
    const [showsAll, showsRoot] = [svg, svg.querySelector(".box")!].map((part) => {
      const { left, top, right, bottom } = part.getBoundingClientRect();
      return left > -1 && top > -1 && right < innerWidth + 1 && bottom < innerHeight + 1;
    }) as [boolean, boolean];
    const scale = svg.getBoundingClientRect().width / Number(svg.getAttribute("width"));
    return { scale: Number(scale.toFixed(2)), showsAll, showsRoot };
  });
}

/** The green part of the text colour, from 0 to 255. */
async function inkBrightness(code: Workbench): Promise<number> {
  const fill = await code.picture
    .locator(".ink")
    .first()
    .evaluate((text) => getComputedStyle(text).fill);
  return Number(fill.split(",")[1]);
}
