/** Bundles the extension into dist/. With `--package`, also builds the server's wheel and the .vsix. */

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

const extension = import.meta.dirname;
const root = path.dirname(extension);
const dist = path.join(extension, "dist");

rmSync(dist, { recursive: true, force: true });
await bundle();
if (process.argv.includes("--package")) {
  buildWheel();
  copyFileSync(path.join(root, "LICENSE"), path.join(dist, "LICENSE"));
  await createVSIX({
    cwd: extension,
    packagePath: path.join(root, "shapefit.vsix"),
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
}

async function bundle(): Promise<void> {
  const common = { absWorkingDir: extension, outdir: dist, bundle: true, minify: true, keepNames: true };
  await build({ ...common, entryPoints: ["webview/picture.ts", "webview/picture.css"] });
  const { metafile } = await build({
    ...common,
    entryPoints: ["src/extension.ts"],
    platform: "node",
    target: "node20",
    external: ["vscode"],
    metafile: true,
  });
  writeNotices(Object.keys(metafile.inputs));
}

/** The licences of the bundled packages must travel with their code. */
function writeNotices(bundledFiles: string[]): void {
  const folders = new Set(
    bundledFiles.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const notices = [...folders].sort().flatMap((folder) =>
    readdirSync(path.join(extension, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map(
        (name) => `${path.basename(folder)}\n\n${readFileSync(path.join(extension, folder, name), "utf8")}`,
      ),
  );
  writeFileSync(path.join(dist, "NOTICES"), notices.join("\n\n"));
}

function buildWheel(): void {
  const [inEnvironment, onPath] =
    process.platform === "win32" ? [".venv/Scripts/python.exe", "python"] : [".venv/bin/python", "python3"];
  const python = existsSync(path.join(root, inEnvironment)) ? path.join(root, inEnvironment) : onPath;
  execFileSync(python, ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", dist, root], {
    stdio: "inherit",
  });
}
