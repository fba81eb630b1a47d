/** The extension starts the language server and draws. Everything about shapes is decided in the server. */

import { readFile } from "node:fs/promises";
import * as vscode from "vscode";
import { chooseShapes } from "./chooseShapes";
import { notify } from "./display";
import { mark } from "./marking";
import { showMenu } from "./menu";
import { PicturePanel } from "./picturePanel";
import { Server } from "./server";
import { createStatusBar } from "./statusBar";
import { allowStores, refreshStores, watchStores } from "./stores";
import { TestingView } from "./testingView";

let serverToStop: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("shapefit", { log: true });
  const server = (serverToStop = new Server(context, log));
  const panel = new PicturePanel(context.extensionUri, server);
  const commands: Record<string, (resource?: unknown) => unknown> = {
    chooseShapes: (resource) => chooseShapes(server, resource instanceof vscode.Uri ? resource : undefined),
    markPositive: () => mark(server, "positive"),
    markNegative: () => mark(server, "negative"),
    unmark: () => mark(server, "none"),
    showPicture: () => panel.show(),
    showMenu: () => showMenu(server),
    allowStore: () => allowStores(server),
    refreshStore: () => refreshStores(server),
    openSample: () => openSample(context, server),
    installServer: () => server.install(),
    restart: () => server.restart(),
    showLogs: () => log.show(),
  };
  context.subscriptions.push(
    log,
    panel,
    createStatusBar(server),
    new TestingView(server),
    watchStores(server),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`shapefit.${name}`, (resource) =>
        reportingFailure(() => run(resource)),
      ),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("shapefit.serverPath")) await server.restart();
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await serverToStop?.stop();
}

/** VS Code would show the error as it stands, and it may quote a file. */
async function reportingFailure(run: () => unknown): Promise<void> {
  try {
    await run();
  } catch (error) {
    void notify("Error", (error as Error).message);
  }
}

async function openSample(context: vscode.ExtensionContext, server: Server): Promise<void> {
  const content = await readFile(context.asAbsolutePath("media/sample.ttl"), "utf8");
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: "turtle", content }),
  );
  await server.required();
}
