/** Asking the user's consent to read a SPARQL store that a project names, and reading it again. */

import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient";
import { notify } from "./display";
import type { WaitingStore } from "./protocol";
import type { Server } from "./server";
import { userSetting } from "./workspace";

const SETTING = "allowedEndpoints";

/** Asks once about each store, when its URL has been saved. */
export function watchStores(server: Server): vscode.Disposable {
  const asked = new Set<string>();
  function askAboutNewOnes(): void {
    for (const store of server.waitingStores.filter((each) => !asked.has(each.url) && isSaved(each))) {
      asked.add(store.url);
      void askAbout(store);
    }
  }
  return vscode.Disposable.from(
    server.onDidChange(askAboutNewOnes),
    vscode.workspace.onDidSaveTextDocument(askAboutNewOnes),
  );
}

export async function allowStores(server: Server): Promise<void> {
  if (!(await server.required())) return;
  if (server.waitingStores.length === 0) {
    void notify("Information", "No shapefit.toml names a store that you have not allowed.");
  }
  for (const store of server.waitingStores) await askAbout(store);
}

export async function refreshStores(server: Server): Promise<void> {
  const client = await server.required();
  await client?.sendRequest(ExecuteCommandRequest.type, { command: "shapefit.refresh" });
}

async function askAbout({ url, name }: WaitingStore): Promise<void> {
  const hidden = url.includes("?") ? ", with the parameters that shapefit.toml adds to that URL" : "";
  const question =
    `This project keeps its data in the SPARQL store at ${name}${hidden}. Allow shapefit to query it?` +
    " The queries name nodes of your files, and carry your login for that host.";
  if (await notify("Information", question, "Allow")) {
    const allowed = new Set([...(userSetting<string[]>(SETTING) ?? []), url]);
    await vscode.workspace
      .getConfiguration("shapefit")
      .update(SETTING, [...allowed], vscode.ConfigurationTarget.Global);
  }
}

function isSaved({ uri }: WaitingStore): boolean {
  const path = vscode.Uri.parse(uri).fsPath;
  return !vscode.workspace.textDocuments.some((each) => each.isDirty && each.uri.fsPath === path);
}
