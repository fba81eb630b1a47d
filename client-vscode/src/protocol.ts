/** What the server adds to LSP, as docs/protocol.md describes it. */

import {
  type Location,
  NotificationType,
  type Position,
  type Range,
  RequestType,
} from "vscode-languageclient";

/** Other extensions give Turtle files either of the first two ids. */
export const LANGUAGES = ["turtle", "shacl", "trig", "nquads"];
export const SCHEMES = ["file", "untitled"];
export const MANIFESTS = "**/shapefit.toml";

export type Mark = "positive" | "negative" | "none";

export interface Problem {
  shape: string;
  name: string;
  location: Location;
  fitting: "exists" | "none" | "unknown" | "pending";
  text: string;
}

export interface Picture {
  shape: string;
  name: string;
  svg: string;
  links: Record<string, Location>;
}

export interface Status {
  uri: string;
  busy: boolean;
  problems: number;
  fitted: number;
  unfitted: number;
  undecided: number;
}

export interface ShapesFile {
  uri: string;
  name: string;
  focusNodes: number;
}

export interface TestEntry {
  id: string;
  name: string;
  /** A few words to show beside the name. */
  detail: string;
  uri: string;
  range: Range | null;
}

export interface Test extends TestEntry {
  outcome: "passed" | "failed" | "unknown" | "skipped" | "pending";
  /** Why it has not passed. */
  message: string;
}

export interface TestGroup extends TestEntry {
  tests: Test[];
}

export interface WaitingStore {
  url: string;
  /** The URL without its query, which may hold a key. */
  name: string;
  /** Of the shapefit.toml that names it. */
  uri: string;
}

export const shapesRequest = new RequestType<{ uri: string }, ShapesFile[] | null, void>(
  "shapefit/shapesFor",
);
export const testsRequest = new RequestType<object, TestGroup[], void>("shapefit/tests");
export const problemsRequest = new RequestType<{ uri: string }, Problem[], void>("shapefit/problems");
export const pictureRequest = new RequestType<
  { uri: string; shape?: string; position?: Position },
  Picture | null,
  void
>("shapefit/picture");
export const statusNotification = new NotificationType<Status>("shapefit/status");
export const storesNotification = new NotificationType<{ stores: WaitingStore[] }>("shapefit/storesWaiting");
export const testsOutdatedNotification = new NotificationType<object>("shapefit/testsOutdated");
