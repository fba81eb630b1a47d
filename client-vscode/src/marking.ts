/** The commands that mark the node under the cursor. They ask for the shape and the file; the server makes the edit. */

import * as vscode from "vscode";
import {
  ErrorCodes,
  ExecuteCommandRequest,
  type Position,
  RequestType,
  ResponseError,
} from "vscode-languageclient";
import { ask, notify, pick } from "./display";
import { problemItem } from "./menu";
import { type Mark, type Problem, problemsRequest } from "./protocol";
import type { Server } from "./server";
import { turtleEditor } from "./workspace";

type Client = NonNullable<Server["running"]>;

/** A shape that the node could be an example of. */
interface Markable {
  shape: string;
  name: string;
  /** The file that has its examples, if it has any. */
  problemUri: string | null;
  marks?: Mark[];
  targetsIt?: boolean;
}

/** A file that could hold the mark. */
interface Home {
  uri: string;
  name: string;
  isNew: boolean;
}

/** An existing shape, or the name of a new one. Unmarking needs neither. */
interface Target {
  shape?: string;
  problemUri?: string;
  name?: string;
}

const markableRequest = new RequestType<{ uri: string; position: Position }, Markable[], void>(
  "shapefit/markable",
);
const homesRequest = new RequestType<{ uri: string; shape?: string }, Home[], void>("shapefit/homes");

let lastShape: string | undefined;

export async function mark(server: Server, mark: Mark): Promise<void> {
  const editor = turtleEditor();
  if (!editor) return void notify("Information", "Put the cursor on a node in a Turtle file first.");
  const client = await server.required();
  if (!client) return;
  const uri = editor.document.uri.toString();
  const position = client.code2ProtocolConverter.asPosition(editor.selection.start);
  try {
    const target = await chooseTarget(client, uri, position, mark);
    const place =
      target && (mark === "none" || target.problemUri ? {} : await chooseFile(client, uri, target));
    if (!place) return;
    await client.sendRequest(ExecuteCommandRequest.type, {
      command: "shapefit.mark",
      arguments: [{ uri, position, mark, ...target, ...place }],
    });
  } catch (error) {
    void notify("Warning", (error as Error).message);
  }
}

async function chooseTarget(
  client: Client,
  uri: string,
  position: Position,
  mark: Mark,
): Promise<Target | undefined> {
  const problems = await client.sendRequest(problemsRequest, { uri });
  const known = await ifSupported<Markable[]>(
    client.sendRequest(markableRequest, { uri, position }),
    problems.map(({ shape, name, location }) => ({ shape, name, problemUri: location.uri })),
  );
  const shapes = known.filter(({ marks }) => mark !== "none" || marks?.length !== 0);
  if (mark === "none" && shapes.length <= 1) return {};
  if (!shapes.length) return askForName();
  const items = shapes
    .toSorted((a, b) => Number(isLikely(b)) - Number(isLikely(a)) || Number(isLast(b)) - Number(isLast(a)))
    .map((markable) => ({ ...shapeItem(markable, problems), markable }));
  const fresh = { label: "New shape…", iconPath: new vscode.ThemeIcon("add"), markable: undefined };
  const near = items.filter(({ markable }) => isLikely(markable) || markable.problemUri);
  const choice = await (mark === "none"
    ? pick(items, "No longer an example of which shape?")
    : pick([...near, fresh, ...items.slice(near.length)], `A ${mark} example of which shape?`));
  if (!choice) return undefined;
  const { markable } = choice;
  lastShape = markable?.shape;
  return markable ? { shape: markable.shape, problemUri: markable.problemUri ?? undefined } : askForName();
}

function isLikely({ marks, targetsIt }: Markable): boolean {
  return Boolean(marks?.length || targetsIt);
}

function isLast({ shape, problemUri }: Markable): boolean {
  return shape === lastShape && problemUri !== null;
}

function shapeItem(markable: Markable, problems: Problem[]): vscode.QuickPickItem {
  const { shape, name, problemUri, marks, targetsIt } = markable;
  const problem = problems.find((each) => each.shape === shape && each.location.uri === problemUri);
  const item = problem
    ? problemItem(problem)
    : { label: name, iconPath: new vscode.ThemeIcon("symbol-interface") };
  const remarks = [
    marks?.length && `has it as a ${marks.join(" and ")}`,
    targetsIt && "targets it",
    problem?.text,
  ];
  return { ...item, description: remarks.filter(Boolean).join(" · ") };
}

async function askForName(): Promise<Target | undefined> {
  const name = await ask("Name the new shape", "For example AbortedOrder, or ex:AbortedOrder", (text) =>
    /\s/.test(text.trim()) ? "A name cannot contain spaces." : undefined,
  );
  return name?.trim() ? { name: name.trim() } : undefined;
}

/** The server offers a choice only for the first mark. */
async function chooseFile(
  client: Client,
  uri: string,
  { shape }: Target,
): Promise<{ file?: string } | undefined> {
  const homes = await ifSupported(client.sendRequest(homesRequest, { uri, shape }), []);
  if (homes.length <= 1) return {};
  const items = homes.map((home) => ({
    label: home.name,
    description: home.isNew ? "a new file; the others stay unchanged" : home.uri === uri ? "this file" : "",
    iconPath: new vscode.ThemeIcon(home.isNew ? "new-file" : "file"),
    file: home.uri,
  }));
  const choice = await pick(items, "Which file should hold the examples?");
  return choice && { file: choice.file };
}

/** The server that was found may be older than the extension. */
async function ifSupported<Result>(request: Promise<Result>, otherwise: Result): Promise<Result> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof ResponseError && error.code === ErrorCodes.MethodNotFound) return otherwise;
    throw error;
  }
}
