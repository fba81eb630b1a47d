/** What the user is told when there is no working server. Each message has buttons for what to do next. */

import * as vscode from "vscode";
import { notify } from "./display";
import { NoPythonError } from "./privateEnvironment";

const ACTIONS = {
  Install: ["shapefit.installServer"],
  "Try Again": ["shapefit.installServer"],
  Restart: ["shapefit.restart"],
  "Show Logs": ["shapefit.showLogs"],
  "Set Server Path": ["workbench.action.openSettings", "shapefit.serverPath"],
  "Get Python": ["vscode.open", vscode.Uri.parse("https://www.python.org/downloads/")],
} satisfies Record<string, [command: string, ...args: unknown[]]>;

export function offerInstall(): void {
  const message =
    "shapefit needs its language server. Install it into a private Python environment? " +
    "pip will download its dependencies.";
  act(notify("Information", message, "Install", "Set Server Path"));
}

export function reportFailedInstall(error: Error): void {
  const help = error instanceof NoPythonError ? "Get Python" : "Show Logs";
  act(notify("Error", error.message, help, "Try Again"));
}

export function reportBadSetting(serverPath: string): void {
  const message = `The setting shapefit.serverPath is ignored, because "${serverPath}" is not a program that can be run.`;
  act(notify("Warning", message, "Set Server Path"));
}

export function reportFailedStart(executable: string, isPrivate: boolean): void {
  if (isPrivate) {
    const message =
      "The shapefit server did not start. Installing it again may help, and the logs may say why.";
    return act(notify("Error", message, "Install", "Show Logs"));
  }
  const message = `The shapefit server at ${executable} did not start. The logs may say why. Reinstall it, or choose another.`;
  act(notify("Error", message, "Show Logs", "Set Server Path", "Restart"));
}

export function reportCrashes(): void {
  const message = "The shapefit server keeps stopping, and was not started again. The logs may say why.";
  act(notify("Error", message, "Show Logs", "Restart"));
}

function act(answer: Thenable<keyof typeof ACTIONS | undefined>): void {
  void answer.then(async (title) => {
    if (!title) return;
    const [command, ...args] = ACTIONS[title];
    await vscode.commands.executeCommand(command, ...args);
  });
}
