/** "Validate Against…" asks for the shapes of a data file. The server writes the entry in shapefit.toml. */

import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient";
import { notify, pick } from "./display";
import { type ShapesFile, shapesRequest } from "./protocol";
import type { Server } from "./server";
import { turtleEditor } from "./workspace";

/** `file` is given by a button or a menu, whose editor need not have the focus. */
export async function chooseShapes(server: Server, file = turtleEditor()?.document.uri): Promise<void> {
  if (file?.scheme !== "file") return void notify("Information", "Open a saved data file first.");
  const client = await server.required();
  if (!client) return;
  const uri = file.toString();
  const shapes = await choose((await client.sendRequest(shapesRequest, { uri })) ?? [], file);
  if (!shapes?.length) return;
  await client.sendRequest(ExecuteCommandRequest.type, {
    command: "shapefit.validateAgainst",
    arguments: [{ uri, shapes }],
  });
}

async function choose(found: ShapesFile[], data: vscode.Uri): Promise<string[] | undefined> {
  const items = found.map(({ uri, name, focusNodes }) => ({
    label: name,
    description: `targets ${focusNodes} ${focusNodes === 1 ? "node" : "nodes"} in this file`,
    iconPath: new vscode.ThemeIcon("file"),
    uri,
  }));
  const other = { label: "Other files…", iconPath: new vscode.ThemeIcon("folder-opened"), uri: undefined };
  const choice = await pick(
    [...items, other],
    found.length
      ? "Validate against which shapes? The choice is kept in shapefit.toml."
      : "No shapes were found that target this file.",
  );
  return choice && (choice.uri ? [choice.uri] : browse(data));
}

async function browse(data: vscode.Uri): Promise<string[] | undefined> {
  const files = await vscode.window.showOpenDialog({
    title: "Validate against which shapes?",
    openLabel: "Validate",
    canSelectMany: true,
    defaultUri: vscode.workspace.getWorkspaceFolder(data)?.uri ?? vscode.Uri.joinPath(data, ".."),
  });
  return files?.map((file) => file.toString());
}
