/** The one way to VS Code's notifications, pickers and status bar. ESLint keeps other files from them. */

import * as vscode from "vscode";
import { plainText } from "./plainText";
import type { StatusText } from "./statusText";

export function notify<Button extends string>(
  kind: "Information" | "Warning" | "Error",
  message: string,
  ...buttons: Button[]
): Thenable<Button | undefined> {
  return vscode.window[`show${kind}Message`](plainText(message), ...buttons);
}

/** An item gets its icon from `iconPath`. */
export async function pick<Item extends vscode.QuickPickItem>(
  items: Item[],
  question: string,
): Promise<Item | undefined> {
  const shown = items.map((item) => ({
    ...item,
    label: plainText(item.label),
    description: item.description && plainText(item.description),
    detail: item.detail && plainText(item.detail),
    item,
  }));
  return (await vscode.window.showQuickPick(shown, { placeHolder: plainText(question) }))?.item;
}

export function ask(
  question: string,
  example: string,
  objection: (answer: string) => string | undefined,
): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    prompt: plainText(question),
    placeHolder: plainText(example),
    validateInput: (answer) => plainText(objection(answer) ?? ""),
  });
}

export function withCancellableProgress<Result>(
  title: string,
  work: (report: (message: string) => void, token: vscode.CancellationToken) => Promise<Result>,
): Thenable<Result> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title: plainText(title), cancellable: true },
    (progress, token) => work((message) => progress.report({ message: plainText(message) }), token),
  );
}

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);

  constructor() {
    this.item.name = "shapefit";
  }

  show({ icon, text, tooltip, command, isWarning }: StatusText): void {
    Object.assign(this.item, {
      text: `${icon && `$(${icon}) `}${plainText(text)}`,
      tooltip: plainText(tooltip),
      command,
      backgroundColor: isWarning ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined,
    }).show();
  }

  hide(): void {
    this.item.hide();
  }

  dispose(): void {
    this.item.dispose();
  }
}
