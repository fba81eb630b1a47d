/** The list behind the status bar item: the shapes that have examples, and the commands. */

import * as vscode from "vscode";
import { pick } from "./display";
import { type Problem, problemsRequest } from "./protocol";
import { reveal } from "./reveal";
import type { Server } from "./server";
import { turtleEditor } from "./workspace";

interface Item extends vscode.QuickPickItem {
  run?: () => unknown;
}

export async function showMenu(server: Server): Promise<void> {
  const uri = turtleEditor()?.document.uri.toString();
  const problems = (uri && (await server.running?.sendRequest(problemsRequest, { uri }))) || [];
  const items: Item[] = [
    ...problems.map((problem) => ({ ...problemItem(problem), run: () => reveal(problem.location) })),
    { label: "", kind: vscode.QuickPickItemKind.Separator },
    command("thumbsup", "Mark as Positive Example", "shapefit.markPositive"),
    command("thumbsdown", "Mark as Negative Example", "shapefit.markNegative"),
    command("checklist", "Validate Against…", "shapefit.chooseShapes"),
    command("type-hierarchy-sub", "Show Picture of Shape", "shapefit.showPicture"),
    command(
      "mortar-board",
      "Get Started",
      "workbench.action.openWalkthrough",
      "shapefit.shapefit#firstShape",
    ),
    command("gear", "Settings", "workbench.action.openSettings", "@ext:shapefit.shapefit"),
    command("debug-restart", "Restart Server", "shapefit.restart"),
    command("output", "Show Logs", "shapefit.showLogs"),
  ];
  const choice = await pick(items, "Go to a shape, or run a command");
  await choice?.run?.();
}

export function problemItem({
  name,
  fitting,
  text,
  fails,
}: Problem & { fails?: boolean }): vscode.QuickPickItem {
  const icons = { exists: "check", none: "error", unknown: "question", pending: "sync" };
  const icon = fails ? "error" : icons[fitting];
  return { label: name, description: text, iconPath: new vscode.ThemeIcon(icon) };
}

function command(icon: string, label: string, id: string, ...args: unknown[]): Item {
  return {
    label,
    iconPath: new vscode.ThemeIcon(icon),
    run: () => vscode.commands.executeCommand(id, ...args),
  };
}
