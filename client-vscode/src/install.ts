/** The one-click installation, as the user sees it. */

import { readdirSync } from "node:fs";
import path from "node:path";
import type * as vscode from "vscode";
import { findPythons } from "./discovery";
import { withCancellableProgress } from "./display";
import { thisMachine } from "./machine";
import { reportFailedInstall } from "./messages";
import { PrivateEnvironment } from "./privateEnvironment";
import { describeWorkspace } from "./workspace";

/** A build that was not packaged carries no wheel, and so has no private environment. */
export function privateEnvironment(context: vscode.ExtensionContext): PrivateEnvironment | undefined {
  const dist = context.asAbsolutePath("dist");
  const wheel = readdirSync(dist).find((name) => name.endsWith(".whl"));
  return wheel ? new PrivateEnvironment(context.globalStorageUri.fsPath, path.join(dist, wheel)) : undefined;
}

/** Resolves to whether it worked. If not, the user has been told why, or has cancelled. */
export async function installWithProgress(
  context: vscode.ExtensionContext,
  log: vscode.LogOutputChannel,
): Promise<boolean> {
  return withCancellableProgress("Installing the shapefit server", async (report, token) => {
    const cancellation = new AbortController();
    token.onCancellationRequested(() => cancellation.abort());
    const onOutput = (text: string) => {
      log.info(text);
      const stage = /^(Collecting [\w-]+|Installing collected packages)/m.exec(text);
      if (stage) report(stage[0]);
    };
    try {
      const environment = privateEnvironment(context);
      if (!environment) throw new Error("This build carries no server. Build it with `npm run package`.");
      const pythons = findPythons(thisMachine, await describeWorkspace());
      await environment.install(pythons, { signal: cancellation.signal, onOutput });
      return true;
    } catch (error) {
      if (!token.isCancellationRequested) reportFailedInstall(error as Error);
      return false;
    }
  });
}
