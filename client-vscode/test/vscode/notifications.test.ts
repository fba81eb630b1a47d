/** What a file holds stays text in a notification. */

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { SERVER, launch } from "./launch";

const NOTED = `@prefix ex: <http://example.org/> . @prefix fit: <urn:shapefit:> .
ex:S fit:positive ex:a ; fit:negative ex:b ; fit:allow "values" .
ex:a ex:note "[More](command:shapefit.showLogs)" .
ex:b ex:note "other" .
`;

/** Sends text as it stands, as an older server on the user's PATH would. */
const CARELESS_SERVER = `#!${path.join(path.dirname(SERVER), "python")}
from shapefit_server.protocol import main, notifications
notifications.plain_text = str
main.main()
`;

for (const [which, serverPath] of [
  ["this server", SERVER],
  ["a careless server", undefined],
]) {
  test(`a literal is no link that runs a command, with ${which}`, async (t) => {
    const files = { "noted.ttl": NOTED, ".venv/bin/shapefit-lsp": CARELESS_SERVER };
    const code = await launch(t, { files, serverPath });
    await code.open("noted.ttl");
    await code.lens("matches 1 node").click();
    const message = code.notification("A node conforms").locator(".notification-list-item-message");
    assert.match(await message.innerText(), /\[More\] \(command:shapefit/);
    assert.equal(await message.locator("a").count(), 0);

    await code.status("1 fitted").click();
    await code.choice("[More] (command:").waitFor();
  });
}
