import assert from "node:assert/strict";
import { test } from "node:test";
import {
  type Machine,
  type Workspace,
  findPythons,
  findServer,
  inEnvironment,
  serverFromSetting,
} from "../../src/discovery";

function linux(executables: string[], variables: Machine["variables"] = { PATH: "/usr/bin" }): Machine {
  return { windows: false, home: "/home/ada", variables, isExecutable: (file) => executables.includes(file) };
}

function windows(executables: string[], PATH = ""): Machine {
  return { ...linux(executables, { PATH }), windows: true, home: "C:\\Users\\Zoë B" };
}

function workspace(changes: Partial<Workspace> = {}): Workspace {
  return { trusted: true, folders: ["/project"], serverPath: "", ...changes };
}

test("the setting comes first, then the Python environment, then PATH", () => {
  const inOrder = [
    "/opt",
    "/selected/bin",
    "/active/bin",
    "/conda/bin",
    "/project/.venv/bin",
    "/project/venv/bin",
    "/first",
    "/second",
  ].map((folder) => `${folder}/shapefit-lsp`);
  const variables = { PATH: "/first:/second", VIRTUAL_ENV: "/active", CONDA_PREFIX: "/conda" };
  const open = workspace({ serverPath: "/opt/shapefit-lsp", interpreter: "/selected/bin/python" });
  for (let removed = 0; removed <= inOrder.length; removed++) {
    assert.equal(findServer(linux(inOrder.slice(removed), variables), open), inOrder[removed]);
  }
});

for (const [serverPath, expected] of [
  ["~/bin/server", "/home/ada/bin/server"],
  ["${userHome}/bin/server", "/home/ada/bin/server"],
  ["${workspaceFolder}/tools/server", "/project/tools/server"],
  ["tools/server", "/project/tools/server"],
  ["server", "/usr/bin/server"],
  [' "/with space/server" ', "/with space/server"],
] as const) {
  test(`the setting ${serverPath} names ${expected}`, () => {
    assert.equal(serverFromSetting(linux([expected]), workspace({ serverPath })), expected);
  });
}

test("an untrusted workspace cannot supply the server or Python", () => {
  const planted = ["/project/.venv/bin", "/project/bin", "/project", "bin", "."].flatMap((folder) =>
    ["shapefit-lsp", "python3"].map((name) => (folder === "." ? name : `${folder}/${name}`)),
  );
  const machine = linux(planted, { PATH: ".:bin::/usr/bin" });
  for (const serverPath of ["", "shapefit-lsp", "bin/shapefit-lsp", "${workspaceFolder}/bin/shapefit-lsp"]) {
    const open = workspace({ serverPath, interpreter: "/project/bin/python3" });
    assert.match(findServer(machine, open) ?? "", /^\/project\//);
    assert.equal(findServer(machine, { ...open, trusted: false }), undefined);
    assert.deepEqual(findPythons(machine, { ...open, trusted: false }), []);
  }
});

test("the user's own setting and PATH hold in an untrusted workspace", () => {
  const machine = linux(["/home/ada/server", "/usr/bin/shapefit-lsp"]);
  assert.equal(findServer(machine, workspace({ trusted: false })), "/usr/bin/shapefit-lsp");
  assert.equal(
    findServer(machine, workspace({ trusted: false, serverPath: "~/server" })),
    "/home/ada/server",
  );
});

test("every Python is a candidate, and each only once", () => {
  const pythons = ["/project/.venv/bin/python", "/usr/bin/python3", "/usr/bin/python3.12"];
  assert.deepEqual(findPythons(linux(pythons, { PATH: "/usr/bin:/usr/bin/" }), workspace()), pythons);
});

for (const [where, server, changes] of [
  ["in the workspace's environment", "D:\\my data\\.venv\\Scripts\\shapefit-lsp.exe", {}],
  [
    "beside a venv's interpreter",
    "C:\\env\\Scripts\\shapefit-lsp.exe",
    { interpreter: "C:\\env\\Scripts\\python.exe" },
  ],
  [
    "below a conda interpreter",
    "C:\\conda\\Scripts\\shapefit-lsp.exe",
    { interpreter: "C:\\conda\\python.exe" },
  ],
  ["in a quoted entry of PATH", "C:\\Program Files\\Tools\\shapefit-lsp.exe", {}],
  ["by a setting without .exe", "C:\\Users\\Zoë B\\bin\\lsp.exe", { serverPath: "~\\bin\\lsp" }],
  ["by a setting with forward slashes", "E:\\tools\\lsp.EXE", { serverPath: "E:/tools/lsp.EXE" }],
  ["on a network share", "\\\\host\\share\\lsp.exe", { serverPath: "\\\\host\\share\\lsp.exe" }],
] as const) {
  test(`on Windows the server is found ${where}`, () => {
    const machine = windows([server], 'C:\\Windows;"C:\\Program Files\\Tools"');
    assert.equal(findServer(machine, workspace({ folders: ["D:\\my data"], ...changes })), server);
  });
}

test("on Windows the launcher counts as a Python, and environments have a Scripts folder", () => {
  const machine = windows(["C:\\Windows\\py.exe"], "C:\\Windows");
  assert.deepEqual(findPythons(machine, workspace({ folders: [] })), ["C:\\Windows\\py.exe"]);
  assert.equal(inEnvironment(machine, "C:\\env", "python"), "C:\\env\\Scripts\\python.exe");
});
