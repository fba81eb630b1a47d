import assert from "node:assert/strict";
import { test } from "node:test";
import { type Incoming, makePlain, plainText, withoutHeaders } from "../../src/plainText";

const LINK = "[More](command:workbench.action.showAboutDialog)";
const PLAIN = "[More] (command:workbench.action.showAboutDialog)";

for (const [text, expected] of [
  [LINK + LINK, PLAIN + PLAIN],
  ["$(bug) costs $5", "$ (bug) costs $5"],
  ["\x1b[31m\n\x9b\u202e", "\\u001B[31m\\u000A\\u009B\\u202E"],
  ["∃ex:next*.(ex:注文 ⊓ []) 👩‍🔬", "∃ex:next*.(ex:注文 ⊓ []) 👩‍🔬"],
] as const) {
  test(`text is shown as ${expected}, however often it is made plain`, () => {
    assert.equal(plainText(text), expected);
    assert.equal(plainText(expected), expected);
  });
}

test("a trace has no headers of stores", () => {
  const options = { timeLimit: 3, endpointHeaders: { "http://127.0.0.1/query": { "X-Key": "}secret" } } };
  assert.equal(withoutHeaders(JSON.stringify(options)), '{"timeLimit":3,"endpointHeaders":…');
  assert.doesNotMatch(withoutHeaders(JSON.stringify(options, null, 4)), /secret/);
  const plain = JSON.stringify({ endpointHeaders: null, timeLimit: 3 }, null, 4);
  assert.equal(withoutHeaders(plain), plain);
});

test("all that the LSP library shows is made plain, and nothing else", () => {
  const messages = (shown: string): object[] => [
    { method: "window/showMessage", params: { message: shown } },
    { method: "window/showMessageRequest", params: { message: shown, actions: [{ title: shown }] } },
    { method: "$/progress", params: { value: { title: shown, message: shown } } },
    { id: 1, error: { message: shown } },
    { id: 2, result: { title: LINK } },
    { method: "window/logMessage", params: { message: LINK } },
  ];
  const received = messages(LINK);
  for (const message of received) makePlain(message as Incoming);
  assert.deepEqual(received, messages(PLAIN));
});
