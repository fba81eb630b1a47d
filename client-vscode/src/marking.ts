/** The commands that mark the node under the cursor. They ask for the shape; the server makes the edit. */

import * as vscode from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient";
import { ask, notify, pick } from "./display";
import { problemItem } from "./menu";
import { type Mark, type Problem, problemsRequest } from "./protocol";
import type { Server } from "./server";
import { turtleEditor } from "./workspace";

/** An existing shape, or the name of a new one. Unmarking needs neither. */
interface Target {
  shape?: string;
  problemUri?: string;
  name?: string;
}

let lastShape: string | undefined;

export async function mark(server: Server, mark: Mark): Promise<void> {
  const editor = turtleEditor();
  if (!editor) return void notify("Information", "Put the cursor on a node in a Turtle file first.");
  const client = await server.required();
  if (!client) return;
  const uri = editor.document.uri.toString();
  const position = client.code2ProtocolConverter.asPosition(editor.selection.start);
  const target = await chooseTarget(await client.sendRequest(problemsRequest, { uri }), mark);
  if (!target) return;
  try {
    await client.sendRequest(ExecuteCommandRequest.type, {
      command: "shapefit.mark",
      arguments: [{ uri, position, mark, ...target }],
    });
  } catch (error) {
    void notify("Warning", (error as Error).message);
  }
}

async function chooseTarget(problems: Problem[], mark: Mark): Promise<Target | undefined> {
  if (mark === "none" && problems.length <= 1) return {};
  if (!problems.length) return askForName();
  const existing = problems
    .toSorted((a, b) => Number(b.shape === lastShape) - Number(a.shape === lastShape))
    .map((problem) => ({ ...problemItem(problem), problem }));
  const fresh = { label: "New shape…", iconPath: new vscode.ThemeIcon("add"), problem: undefined };
  const choice = await (mark === "none"
    ? pick(existing, "No longer an example of which shape?")
    : pick([...existing, fresh], `A ${mark} example of which shape?`));
  if (!choice) return undefined;
  lastShape = choice.problem?.shape;
  const { problem } = choice;
  return problem ? { shape: problem.shape, problemUri: problem.location.uri } : askForName();
}

async function askForName(): Promise<Target | undefined> {
  const name = await ask("Name the new shape", "For example AbortedOrder, or ex:AbortedOrder", (text) =>
    /\s/.test(text.trim()) ? "A name cannot contain spaces." : undefined,
  );
  return name?.trim() ? { name: name.trim() } : undefined;
}
