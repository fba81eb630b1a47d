/** Examples and a project's files in the Testing view. The server keeps them up to date, so nothing is run. */

import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import { plainText } from "./plainText";
import { type Test, type TestEntry, type TestGroup, testsRequest } from "./protocol";
import { asRange } from "./reveal";
import type { Server } from "./server";

const PAUSE_MILLISECONDS = 300;

interface Shown<Entry> {
  entry: Entry;
  item: vscode.TestItem;
}

export class TestingView implements vscode.Disposable {
  /** Made with the first test, since it puts an icon in the activity bar. */
  private controller: vscode.TestController | undefined;
  private shown = "[]";
  private leaves: Shown<Test>[] = [];
  /** It stays open while a test is pending. */
  private run: vscode.TestRun | undefined;
  private isAsking = false;
  private isOutdated = false;
  private readonly listener: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.listener = server.onDidChange(() => void this.refresh());
  }

  dispose(): void {
    this.listener.dispose();
    this.controller?.dispose();
  }

  /** It waits for a pause in the typing, since a request goes through all files of a project. */
  private async refresh(): Promise<void> {
    this.isOutdated = true;
    if (this.isAsking) return;
    this.isAsking = true;
    try {
      while (this.isOutdated || this.leaves.some(isPending)) {
        this.isOutdated = false;
        await setTimeout(PAUSE_MILLISECONDS);
        if (this.isOutdated) continue;
        // An older server does not know the request.
        this.show((await this.server.running?.sendRequest(testsRequest, {}).catch(() => [])) ?? []);
      }
    } finally {
      this.isAsking = false;
    }
  }

  private show(groups: TestGroup[]): void {
    const text = JSON.stringify(groups);
    if (text === this.shown) return;
    this.shown = text;
    const controller = (this.controller ??= this.createController());
    this.leaves = update(controller, controller.items, groups).flatMap((group) =>
      update(controller, group.item.children, group.entry.tests),
    );
    // VS Code opens no peek for a continuous run, and no panel for one that preserves the focus.
    this.report(controller, new vscode.TestRunRequest(undefined, undefined, undefined, true, true));
  }

  private createController(): vscode.TestController {
    const controller = vscode.tests.createTestController("shapefit", "shapefit");
    controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, (request) =>
      this.report(controller, request),
    );
    return controller;
  }

  private report(controller: vscode.TestController, request: vscode.TestRunRequest): void {
    this.run?.end();
    const run = (this.run = controller.createTestRun(request, undefined, false));
    const leaves = this.leaves.filter(({ item }) => isRequested(item, request));
    for (const leaf of leaves) tell(run, leaf);
    if (!leaves.some(isPending)) run.end();
  }
}

/** Items are kept where they can be, so that what is expanded and selected stays so. */
function update<Entry extends TestEntry>(
  controller: vscode.TestController,
  items: vscode.TestItemCollection,
  entries: Entry[],
): Shown<Entry>[] {
  const shown = entries.map((entry, index) => {
    const [old, uri] = [items.get(entry.id), vscode.Uri.parse(entry.uri)];
    const item = old?.uri?.toString() === uri.toString() ? old : controller.createTestItem(entry.id, "", uri);
    item.label = plainText(entry.name);
    item.description = plainText(entry.detail);
    item.sortText = String(index).padStart(6, "0");
    item.range = entry.range ? asRange(entry.range) : undefined;
    return { entry, item };
  });
  items.replace(shown.map(({ item }) => item));
  return shown;
}

function isPending({ entry }: Shown<Test>): boolean {
  return entry.outcome === "pending";
}

function isRequested(item: vscode.TestItem, { include, exclude }: vscode.TestRunRequest): boolean {
  for (let each: vscode.TestItem | undefined = item; each; each = each.parent) {
    if (exclude?.includes(each)) return false;
    if (include?.includes(each)) return true;
  }
  return !include;
}

function tell(run: vscode.TestRun, { entry, item }: Shown<Test>): void {
  switch (entry.outcome) {
    case "passed":
      return run.passed(item);
    case "failed":
      return run.failed(item, new vscode.TestMessage(entry.message));
    case "unknown":
      // Skipped, its group could show as passed. A message would be drawn in red at each half-typed word.
      item.description = plainText(entry.message);
      return run.errored(item, []);
    case "skipped":
      return run.skipped(item);
    case "pending":
      return run.started(item);
  }
}
