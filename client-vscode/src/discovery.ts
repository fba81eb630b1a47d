/** Where the server and Python are looked for. Nothing here knows VS Code, so any system can be tested on any other. */

import path from "node:path";

export interface Machine {
  windows: boolean;
  home: string;
  variables: Record<string, string | undefined>;
  isExecutable(file: string): boolean;
}

export interface Workspace {
  trusted: boolean;
  folders: string[];
  /** The `shapefit.serverPath` setting. In an untrusted workspace, the user's own value. */
  serverPath: string;
  /** The interpreter that is selected in the Python extension. */
  interpreter?: string;
}

const SERVER = "shapefit-lsp";
const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];

/** The server that the setting names, else the first in the Python environment, else the first on PATH. */
export function findServer(machine: Machine, workspace: Workspace): string | undefined {
  return (
    serverFromSetting(machine, workspace) ??
    executablesIn(machine, searchPath(machine, workspace), [SERVER])[0]
  );
}

export function serverFromSetting(machine: Machine, workspace: Workspace): string | undefined {
  const paths = pathsOf(machine);
  const setting = workspace.serverPath
    .trim()
    .replace(/^"(.*)"$/, "$1")
    .replace(/^(~|\$\{userHome\})(?=[/\\])/, () => machine.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (!setting) return undefined;
  if (paths.isAbsolute(setting)) return executablesIn(machine, [""], [setting])[0];
  const folders = workspace.trusted ? workspace.folders : [];
  const isBareName = paths.basename(setting) === setting;
  return executablesIn(machine, isBareName ? [...folders, ...onPath(machine)] : folders, [setting])[0];
}

/** Every Python that might be recent enough to install the server with, the likeliest first. */
export function findPythons(machine: Machine, workspace: Workspace): string[] {
  return executablesIn(machine, searchPath(machine, workspace), PYTHONS);
}

/** The path of a program in a virtual environment. */
export function inEnvironment(machine: Machine, environment: string, name: "python" | typeof SERVER): string {
  return pathsOf(machine).join(scriptsFolder(machine, environment), executableName(machine, name));
}

function searchPath(machine: Machine, workspace: Workspace): string[] {
  return [...(workspace.trusted ? environmentFolders(machine, workspace) : []), ...onPath(machine)];
}

function environmentFolders(machine: Machine, { interpreter, folders }: Workspace): string[] {
  const paths = pathsOf(machine);
  const selected = interpreter && paths.isAbsolute(interpreter) ? [paths.dirname(interpreter)] : [];
  const environments = [
    // On Windows, an interpreter that is not in a venv stands beside its Scripts folder.
    ...selected,
    ...[machine.variables.VIRTUAL_ENV, machine.variables.CONDA_PREFIX].flatMap((folder) => folder || []),
    ...folders.flatMap((folder) => [paths.join(folder, ".venv"), paths.join(folder, "venv")]),
  ];
  return [...selected, ...environments.map((environment) => scriptsFolder(machine, environment))];
}

/** Relative entries are left out: they would name whatever folder happens to be open. */
function onPath(machine: Machine): string[] {
  const paths = pathsOf(machine);
  return (machine.variables.PATH ?? "")
    .split(paths.delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, "$1"))
    .filter((folder) => paths.isAbsolute(folder));
}

function executablesIn(machine: Machine, folders: string[], names: string[]): string[] {
  const paths = pathsOf(machine);
  const files = folders.flatMap((folder) =>
    names.map((name) => paths.join(folder, executableName(machine, name))),
  );
  return [...new Set(files)].filter((file) => machine.isExecutable(file));
}

function scriptsFolder(machine: Machine, environment: string): string {
  return pathsOf(machine).join(environment, machine.windows ? "Scripts" : "bin");
}

function executableName(machine: Machine, name: string): string {
  return machine.windows && !/\.exe$/i.test(name) ? `${name}.exe` : name;
}

function pathsOf(machine: Machine): path.PlatformPath {
  return machine.windows ? path.win32 : path.posix;
}
