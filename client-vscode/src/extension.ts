/** The extension starts the language server and draws. Everything about shapes is decided in the server. */

import { readFile } from "node:fs/promises";
import * as vscode from "vscode";
import { mark } from "./marking";
import { showMenu } from "./menu";
import { PicturePanel } from "./picturePanel";
import { Server } from "./server";
import { createStatusBar } from "./statusBar";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("shapefit", { log: true });
  const started = (server = new Server(context, log));
  const panel = new PicturePanel(context.extensionUri, started);
  const commands: Record<string, () => unknown> = {
    markPositive: () => mark(started, "positive"),
    markNegative: () => mark(started, "negative"),
    unmark: () => mark(started, "none"),
    showPicture: () => panel.show(),
    showMenu: () => showMenu(started),
    openSample: () => openSample(context),
    installServer: () => started.install(),
    restart: () => started.restart(),
    showLogs: () => log.show(),
  };
  context.subscriptions.push(
    log,
    panel,
    createStatusBar(started),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`shapefit.${name}`, run),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(() => started.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("shapefit.serverPath")) await started.restart();
    }),
  );
  void started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

async function openSample(context: vscode.ExtensionContext): Promise<void> {
  const content = await readFile(context.asAbsolutePath("media/sample.ttl"), "utf8");
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: "turtle", content }),
  );
}
