/** Going to a place in a file. */

import * as vscode from "vscode";
import type { Location, Range } from "vscode-languageclient";
import { turtleEditor } from "./workspace";

/** Selects the place among the Turtle editors, so that it never opens on top of the picture. */
export async function reveal({ uri, range }: Location): Promise<void> {
  const target = vscode.Uri.parse(uri);
  const inView = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === target.toString(),
  );
  await vscode.window.showTextDocument(target, {
    viewColumn: (inView ?? turtleEditor())?.viewColumn ?? vscode.ViewColumn.One,
    selection: asRange(range),
  });
}

export function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
