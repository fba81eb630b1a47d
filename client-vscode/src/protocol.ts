/** What the server adds to LSP, as docs/protocol.md describes it. */

import { type Location, NotificationType, type Position, RequestType } from "vscode-languageclient";

/** Other extensions give Turtle files either of the first two ids. */
export const LANGUAGES = ["turtle", "shacl", "trig", "nquads"];
export const SCHEMES = ["file", "untitled"];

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

export const problemsRequest = new RequestType<{ uri: string }, Problem[], void>("shapefit/problems");
export const pictureRequest = new RequestType<
  { uri: string; shape?: string; position?: Position },
  Picture | null,
  void
>("shapefit/picture");
export const statusNotification = new NotificationType<Status>("shapefit/status");
