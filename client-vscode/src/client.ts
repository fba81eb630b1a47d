/** The LSP client for one run of the server. */

import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  CancellationStrategy,
  CloseAction,
  CodeActionRequest,
  DidChangeConfigurationNotification,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  ErrorAction,
  LanguageClient,
  TextDocumentSyncKind,
  TransportKind,
} from "vscode-languageclient/node";
import { makePlain, withoutHeaders } from "./plainText";
import { LANGUAGES, MANIFESTS, SCHEMES } from "./protocol";
import { userSetting } from "./workspace";

/** The server treats a language that the user chose differently from the default, for which null stands. */
function settings(): object {
  const all = vscode.workspace.getConfiguration("shapefit");
  const language = all.inspect<string>("language");
  return {
    timeLimit: all.get<number>("timeLimit"),
    language: language?.workspaceValue ?? language?.globalValue ?? null,
    semantics: all.get<string>("semantics"),
    formulas: all.get<boolean>("formulas"),
    allowedEndpoints: userSetting("allowedEndpoints") ?? null,
    endpointHeaders: userSetting("endpointHeaders") ?? null,
  };
}

export class Client extends LanguageClient {
  /** `onExit` is called if the server ends without being asked to. */
  constructor(executable: string, log: vscode.LogOutputChannel, onExit: () => void) {
    // Not in the workspace, where a version manager's shim would let its files choose what runs.
    const options = { cwd: homedir() };
    super(
      "shapefit",
      "shapefit",
      { command: executable, transport: TransportKind.stdio, options },
      {
        documentSelector: LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme }))),
        initializationOptions: settings(),
        synchronize: { configurationSection: "shapefit" },
        middleware: {
          workspace: {
            didChangeConfiguration: () =>
              this.sendNotification(DidChangeConfigurationNotification.type, {
                settings: { shapefit: settings() },
              }),
          },
        },
        outputChannel: log,
        traceOutputChannel: Object.create(log, {
          trace: { value: (message: string) => log.trace(withoutHeaders(message)) },
        }) as vscode.LogOutputChannel,
        connectionOptions: {
          cancellationStrategy: CancellationStrategy.Message,
          messageStrategy: {
            handleMessage: (message, next) => {
              makePlain(message);
              return next(message);
            },
          },
        },
        initializationFailedHandler: () => false,
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            setImmediate(onExit); // The library has its own tidying to do first.
            return { action: CloseAction.DoNotRestart, handled: true };
          },
        },
      },
    );
  }

  /** They are not in the `documentSelector`, or shapefit would compete for formatting and completing TOML. */
  followManifests(): void {
    const documentSelector = [{ scheme: "file", pattern: MANIFESTS }];
    const manifests = { id: "manifests", registerOptions: { documentSelector } };
    this.getFeature(DidOpenTextDocumentNotification.method).register(manifests);
    this.getFeature(DidChangeTextDocumentNotification.method).register({
      ...manifests,
      registerOptions: { documentSelector, syncKind: TextDocumentSyncKind.Incremental },
    });
    this.getFeature(DidCloseTextDocumentNotification.method).register(manifests);
    this.getFeature(CodeActionRequest.method).register(manifests);
  }

  /** The library would pop up several messages about connections. They go to the log; `Server` gives advice. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}
