/** The virtual environment, in the extension's own storage, that holds the wheel which the extension carries. */

import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { inEnvironment } from "./discovery";
import { thisMachine } from "./machine";

const OLDEST_PYTHON = "3.11";

export interface Observer {
  signal: AbortSignal;
  onOutput(text: string): void;
}

export class NoPythonError extends Error {}

export class PrivateEnvironment {
  private readonly folder: string;
  /** Written last, and names the wheel: a broken-off installation or an outdated one does not count. */
  private readonly receipt: string;

  constructor(
    private readonly storage: string,
    private readonly wheel: string,
  ) {
    this.folder = path.join(storage, "environment");
    this.receipt = path.join(this.folder, "wheel.sha256");
  }

  /** The installed server, unless the Python that it was made with has since been removed. */
  server(): string | undefined {
    const server = inEnvironment(thisMachine, this.folder, "shapefit-lsp");
    const isWhole = [server, this.python(), this.receipt].every((file) => existsSync(file));
    return isWhole && readFileSync(this.receipt, "utf8") === this.wheelDigest() ? server : undefined;
  }

  /** Throws an error whose message tells the user what to do. */
  async install(pythons: string[], observer: Observer): Promise<void> {
    await mkdir(this.storage, { recursive: true });
    await this.create(pythons, observer);
    const pip = ["-m", "pip", "install", "--no-input", "--no-compile", "--disable-pip-version-check"];
    if (!(await this.succeeds(this.python(), [...pip, "--prefer-binary", this.wheel], observer))) {
      throw new Error(
        "pip could not install the shapefit server. It downloads the server's dependencies, " +
          "so check your connection and proxy. The logs have pip's own words.",
      );
    }
    await writeFile(this.receipt, this.wheelDigest());
  }

  private async create(pythons: string[], observer: Observer): Promise<void> {
    const versionTest = `import sys; sys.exit(sys.version_info < (${OLDEST_PYTHON.replace(".", ", ")}))`;
    let recentPython: string | undefined;
    for (const python of pythons) {
      if (!(await this.succeeds(python, ["-c", versionTest], observer))) continue;
      if (await this.succeeds(python, ["-m", "venv", "--clear", this.folder], observer)) return;
      recentPython ??= python;
    }
    if (recentPython) {
      throw new Error(
        `${recentPython} could not create a virtual environment for shapefit. ` +
          "On Debian and Ubuntu, install the python3-venv package and try again.",
      );
    }
    const found = pythons.length ? "found only older ones" : "found none";
    throw new NoPythonError(
      `shapefit needs Python ${OLDEST_PYTHON} or later, and ${found}. Install it, then restart VS Code.`,
    );
  }

  /** Python runs isolated and away from the workspace, so that no file there can stand in for a module. */
  private async succeeds(python: string, args: string[], observer: Observer): Promise<boolean> {
    observer.onOutput(`${python} ${args.join(" ")}`);
    const child = spawn(python, ["-I", ...args], {
      cwd: this.storage,
      signal: observer.signal,
      windowsHide: true,
    });
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => observer.onOutput(text.trimEnd()));
    }
    child.on("error", (error) => observer.onOutput(error.message));
    const exitCode = await new Promise((resolve) => child.on("close", resolve));
    observer.signal.throwIfAborted();
    return exitCode === 0;
  }

  private python(): string {
    return inEnvironment(thisMachine, this.folder, "python");
  }

  private wheelDigest(): string {
    return createHash("sha256").update(readFileSync(this.wheel)).digest("hex");
  }
}
