/** What VS Code knows about the open workspace and its editors. */

import * as vscode from "vscode";
import type { Workspace } from "./discovery";
import { LANGUAGES, SCHEMES } from "./protocol";

interface PythonExtension {
  environments: {
    getActiveEnvironmentPath(): { path: string };
    resolveEnvironment(selected: { path: string }): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
  };
}

export async function describeWorkspace(): Promise<Workspace> {
  const trusted = vscode.workspace.isTrusted;
  return {
    trusted,
    folders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
    // The manifest restricts this setting, so VS Code ignores the value of an untrusted workspace.
    serverPath: vscode.workspace.getConfiguration("shapefit").get<string | null>("serverPath") ?? "",
    interpreter: trusted ? await selectedInterpreter() : undefined,
  };
}

/** A workspace has no say in it, trusted or not. */
export function userSetting<Value>(key: string): Value | undefined {
  return vscode.workspace.getConfiguration("shapefit").inspect<Value>(key)?.globalValue;
}

export function isTurtle(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId) && SCHEMES.includes(document.uri.scheme);
}

/** The Turtle editor that has the focus, or else one that is in view. */
export function turtleEditor(): vscode.TextEditor | undefined {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor && isTurtle(editor.document));
}

async function selectedInterpreter(): Promise<string | undefined> {
  try {
    const python = await vscode.extensions.getExtension<PythonExtension>("ms-python.python")?.activate();
    const environment = await python?.environments.resolveEnvironment(
      python.environments.getActiveEnvironmentPath(),
    );
    return environment?.executable.uri?.fsPath;
  } catch {
    return undefined; // A broken Python extension leaves the other places to look in.
  }
}
