import assert from "node:assert/strict";
import { test } from "node:test";
import { statusText } from "../../src/statusText";

for (const [counts, icon, text] of [
  [{}, "", "shapefit"],
  [{ problems: 1, busy: true }, "sync~spin", "shapefit"],
  [{ problems: 2, fitted: 2 }, "check", "shapefit: 2 fitted"],
  [{ problems: 2, fitted: 1, undecided: 1 }, "question", "shapefit: 1 fitted, 1 undecided"],
  [{ problems: 2, unfitted: 1, undecided: 1 }, "error", "shapefit: 1 failing, 1 undecided"],
] as const) {
  test(`the status bar says ${text}, with ${icon || "no icon"}`, () => {
    const idle = { uri: "file:///a.ttl", busy: false, problems: 0, fitted: 0, unfitted: 0, undecided: 0 };
    const status = statusText("running", { ...idle, ...counts });
    assert.deepEqual([status.icon, status.text], [icon, text]);
  });
}
