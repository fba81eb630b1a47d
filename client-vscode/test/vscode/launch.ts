/** Starts a real VS Code (code-server, from scripts/install-editors) with shapefit.vsix, in a browser on loopback. */

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";
import { promisify } from "node:util";
import { type Browser, chromium } from "playwright-core";
import { PATIENCE, Workbench, evidence } from "./workbench";

export const ROOT = path.resolve(__dirname, "../../..");
export const SERVER = path.join(ROOT, ".venv/bin/shapefit-lsp");
export const PATH_FOLDERS = (process.env.PATH ?? "").split(path.delimiter);

export const CACHE = process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache");
const CODE_SERVER = path.join(CACHE, "shapefit/code-server/out/node/entry.js");

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "window.menuStyle": "custom",
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

const BROWSER_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export interface Setup {
  /** The workspace, by relative path. Scripts are made executable. */
  files?: Record<string, string>;
  /** The name of its folder. */
  name?: string;
  /** The user's own setting. */
  serverPath?: string;
  path?: string[];
  untrusted?: boolean;
}

/** The text of each file below `folder`, for `Setup.files`. */
export function filesIn(folder: string): Record<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    names
      .filter((name) => statSync(path.join(folder, name)).isFile())
      .map((name) => [name, readFileSync(path.join(folder, name), "utf8")]),
  );
}

export async function launch(t: TestContext, setup: Setup): Promise<Workbench> {
  const home = mkdtempSync(path.join(tmpdir(), "shapefit-vscode-"));
  const folder = path.join(home, setup.name ?? "orders");
  mkdirSync(folder);
  write(path.join(home, "user/User/settings.json"), JSON.stringify(SETTINGS));
  write(
    path.join(home, "user/Machine/settings.json"),
    JSON.stringify({ "shapefit.serverPath": setup.serverPath }),
  );
  for (const [name, text] of Object.entries(setup.files ?? {})) write(path.join(folder, name), text);

  const args = [CODE_SERVER, "--config", path.join(home, "config.yaml")];
  args.push("--user-data-dir", path.join(home, "user"), "--extensions-dir", path.join(home, "extensions"));
  const env = {
    ...process.env,
    PATH: (setup.path ?? PATH_FOLDERS).join(path.delimiter),
    VSCODE_CLI: "1", // Or else it takes PATH from a login shell.
    VIRTUAL_ENV: "",
    CONDA_PREFIX: "",
    XDG_DATA_HOME: home,
    EXTENSIONS_GALLERY: "{}",
  };
  await promisify(execFile)(
    process.execPath,
    [...args, "--install-extension", path.join(ROOT, "shapefit.vsix")],
    { env },
  );

  args.push("--bind-addr", "127.0.0.1:0", "--auth", "none");
  args.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
  if (!setup.untrusted) args.push("--disable-workspace-trust");
  const codeServer = spawn(process.execPath, args, {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(codeServer, "exit");
  const opening = openBrowser();
  const running: { workbench?: Workbench } = {};
  t.after(async () => {
    await running.workbench?.screenshot(`end of ${t.name}`).catch(() => undefined);
    if (codeServer.exitCode === null) process.kill(-codeServer.pid!, "SIGKILL");
    await exited;
    await (await opening).close();
    keepLog(path.join(home, "user/logs"), t.name);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const [address, browser] = await Promise.all([addressIn(codeServer.stdout), opening]);
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(PATIENCE);
  running.workbench = new Workbench(page, folder);
  await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
  await page.locator(".explorer-folders-view").waitFor();
  return running.workbench;
}

function openBrowser(): Promise<Browser> {
  const executablePath = PATH_FOLDERS.map((folder) => path.join(folder, "chromium")).find(existsSync);
  return chromium.launch({ executablePath, args: BROWSER_FLAGS });
}

function addressIn(output: NodeJS.ReadableStream): Promise<string> {
  return new Promise((resolve, reject) => {
    createInterface(output)
      .on("line", (line) => {
        const address = /listening on (http:\S+)/.exec(line)?.[1];
        if (address) resolve(address);
      })
      .on("close", () => reject(new Error("code-server ended before it listened")));
  });
}

/** What "Show Logs" would show, the server's own errors included. */
function keepLog(logs: string, name: string): void {
  const files = readdirSync(logs, { recursive: true, encoding: "utf8" });
  const log = files.find((file) => file.endsWith("shapefit.log"));
  if (log) write(evidence(name, "log"), readFileSync(path.join(logs, log), "utf8"));
}

function write(file: string, text: string): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}
