/** The status bar item, shown with Turtle files. */

import * as vscode from "vscode";
import { StatusItem } from "./display";
import type { Server } from "./server";
import { statusText } from "./statusText";
import { turtleEditor } from "./workspace";

export function createStatusBar(server: Server): vscode.Disposable {
  const item = new StatusItem();

  function update(): void {
    const uri = turtleEditor()?.document.uri.toString();
    if (!uri) return item.hide();
    item.show(statusText(server.state, server.statuses.get(uri)));
  }

  update();
  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
    // This is how VS Code reports that a document was given another language.
    vscode.workspace.onDidOpenTextDocument(update),
  );
}
