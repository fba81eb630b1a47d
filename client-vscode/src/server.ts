/** The life of the language server: finding, installing, starting and stopping it. */

import * as vscode from "vscode";
import { Client } from "./client";
import { findServer, serverFromSetting } from "./discovery";
import { installWithProgress, privateEnvironment } from "./install";
import { thisMachine } from "./machine";
import { offerInstall, reportBadSetting, reportCrashes, reportFailedStart } from "./messages";
import {
  type Status,
  type WaitingStore,
  statusNotification,
  storesNotification,
  testsOutdatedNotification,
} from "./protocol";
import { describeWorkspace } from "./workspace";

export type ServerState = "missing" | "installing" | "starting" | "running" | "stopped";

const MOST_CRASHES = 3;
const CRASH_MEMORY_MILLISECONDS = 3 * 60 * 1000;

export class Server {
  state: ServerState = "starting";
  /** The latest status of each document, by URI. */
  readonly statuses = new Map<string, Status>();
  /** Those that a project names, and that the user has not allowed. */
  waitingStores: WaitingStore[] = [];

  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when `state`, `statuses`, `waitingStores` or the tests have changed. */
  readonly onDidChange = this.changed.event;

  private client: Client | undefined;
  private crashTimes: number[] = [];
  /** Starts, stops and installations take turns, so there is never more than one server. */
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** The client, if the server is running. */
  get running(): Client | undefined {
    return this.state === "running" ? this.client : undefined;
  }

  /** The client, for a command that needs it. If the server cannot be started, the user is told why. */
  async required(): Promise<Client | undefined> {
    await this.lastTurn;
    if (!this.running) await this.restart();
    return this.running;
  }

  restart(): Promise<void> {
    return this.afterStopping(() => this.start());
  }

  async install(): Promise<void> {
    if (this.state === "installing") return;
    await this.afterStopping(async () => {
      this.enter("installing");
      await this.start({ offerToInstall: await installWithProgress(this.context, this.log) });
    });
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => this.log.warn("The server did not shut down in good order."));
  }

  private afterStopping(work: () => Promise<void>): Promise<void> {
    const turn = this.lastTurn.then(() => this.stop()).then(work);
    this.lastTurn = turn.catch((error: Error) => this.log.error(error));
    return turn;
  }

  private async start({ offerToInstall } = { offerToInstall: true }): Promise<void> {
    this.enter("starting");
    const executable = await this.locate();
    if (!executable) {
      this.enter("missing");
      if (offerToInstall) offerInstall();
      return;
    }
    this.log.info(`Starting ${executable}`);
    const client = (this.client = new Client(executable, this.log, () => this.recoverFromExitOf(client)));
    client.onNotification(statusNotification, (status) => {
      this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
      this.changed.fire();
    });
    this.waitingStores = [];
    client.onNotification(storesNotification, ({ stores }) => {
      this.waitingStores = stores;
      this.changed.fire();
    });
    client.onNotification(testsOutdatedNotification, () => this.changed.fire());
    try {
      await client.start();
      client.followManifests();
      this.enter("running");
    } catch {
      this.enter("stopped");
      reportFailedStart(executable, executable === privateEnvironment(this.context)?.server());
    }
  }

  private async locate(): Promise<string | undefined> {
    const workspace = await describeWorkspace();
    if (workspace.serverPath.trim() && !serverFromSetting(thisMachine, workspace)) {
      reportBadSetting(workspace.serverPath);
    }
    return findServer(thisMachine, workspace) ?? privateEnvironment(this.context)?.server();
  }

  private recoverFromExitOf(client: Client): void {
    if (client !== this.running) return;
    this.log.error("The server stopped unexpectedly.");
    const now = Date.now();
    this.crashTimes = [...this.crashTimes.filter((time) => now - time < CRASH_MEMORY_MILLISECONDS), now];
    this.enter("stopped");
    if (this.crashTimes.length < MOST_CRASHES) {
      void this.restart();
    } else {
      this.crashTimes = [];
      reportCrashes();
    }
  }

  private enter(state: ServerState): void {
    this.state = state;
    if (state !== "running") this.statuses.clear();
    this.changed.fire();
  }
}
