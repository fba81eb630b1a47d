/** The panel that shows the server's picture of a shape. It follows edits, the cursor and the active editor. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { FromPanel, ToPanel } from "../webview/messages";
import { type Picture, pictureRequest, problemsRequest } from "./protocol";
import { reveal } from "./reveal";
import type { Server } from "./server";
import { isTurtle, turtleEditor } from "./workspace";

const REFRESH_DELAY_MILLISECONDS = 100;

export class PicturePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private readonly listeners: vscode.Disposable[];
  /** Which picture to ask for. The cursor, if it has just moved into a shape's statement, beats `shape`. */
  private wanted: { uri?: string; shape?: string; position?: vscode.Position } = {};
  private links: Picture["links"] = {};
  private timer: NodeJS.Timeout | undefined;
  private request = new vscode.CancellationTokenSource();

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly server: Server,
  ) {
    this.listeners = [
      server.onDidChange(() => this.refreshSoon()),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
    ];
  }

  show(): void {
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    this.follow(turtleEditor());
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const dist = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      "shapefit.picture",
      "Shape",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [dist] },
    );
    panel.iconPath = vscode.Uri.joinPath(this.extensionUri, "media", "icon.png");
    panel.webview.html = page(panel.webview, dist);
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async receive(message: FromPanel): Promise<void> {
    if (message.kind === "open") {
      const location = this.links[message.link];
      if (location) await reveal(location);
      return;
    }
    if (message.kind === "choose") this.wanted = { uri: this.wanted.uri, shape: message.shape };
    this.refreshSoon();
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (!editor || !isTurtle(editor.document)) return;
    this.wanted = { ...this.wanted, uri: editor.document.uri.toString(), position: editor.selection.active };
    this.refreshSoon();
  }

  private refreshSoon(): void {
    this.request.cancel();
    clearTimeout(this.timer);
    if (!this.panel?.visible) return;
    const { token } = (this.request = new vscode.CancellationTokenSource());
    this.timer = setTimeout(() => {
      this.refresh(token).catch((error: Error) => {
        if (!token.isCancellationRequested) this.post({ problems: [], hint: error.message });
      });
    }, REFRESH_DELAY_MILLISECONDS);
  }

  private async refresh(token: vscode.CancellationToken): Promise<void> {
    const client = this.server.running;
    const { uri, shape, position } = this.wanted;
    if (!client) return this.post({ problems: [], hint: "The shapefit server is not running yet." });
    if (!uri) return this.post({ problems: [], hint: "Open a Turtle file to see its shapes." });
    const cursor = position && client.code2ProtocolConverter.asPosition(position);
    const [problems, picture] = await Promise.all([
      client.sendRequest(problemsRequest, { uri }, token),
      client.sendRequest(pictureRequest, { uri, shape, position: cursor }, token),
    ]);
    if (token.isCancellationRequested || !this.panel) return;
    if (!picture && problems.length && this.server.statuses.get(uri)?.busy) return;
    this.wanted = { uri, shape: picture?.shape ?? shape };
    this.links = picture?.links ?? {};
    this.panel.title = picture?.name ?? "Shape";
    const hint = problems.length
      ? "There is no shape to draw until the errors in this file are mended."
      : "No examples yet. Right-click a node and choose “Mark as Positive Example”.";
    this.post(picture ? { problems, shape: picture.shape, svg: picture.svg } : { problems, hint });
  }

  private post(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
  }
}

/** The policy lets in the extension's own script and style sheet, and nothing else: no inline code, no network. */
function page(webview: vscode.Webview, dist: vscode.Uri): string {
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${policy}">
        <link rel="stylesheet" href="${address("picture.css")}">
      </head>
      <body>
        <header>
          <select aria-label="Shape" hidden></select>
          <div role="toolbar" aria-label="Zoom">
            <button id="out" aria-label="Zoom out" title="Zoom out">−</button>
            <button id="in" aria-label="Zoom in" title="Zoom in">+</button>
            <button id="actual">Actual size</button>
            <button id="fit">Fit</button>
          </div>
        </header>
        <main></main>
        <script nonce="${nonce}" src="${address("picture.js")}"></script>
      </body>
    </html>`;
}
