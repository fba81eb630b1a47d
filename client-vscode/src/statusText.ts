/** What the status bar says. */

import type { Status } from "./protocol";
import type { ServerState } from "./server";

export interface StatusText {
  /** The name of one of VS Code's icons, or empty. */
  icon: string;
  text: string;
  tooltip: string;
  command: string;
  isWarning?: boolean;
}

export function statusText(state: ServerState, status: Status | undefined): StatusText {
  switch (state) {
    case "missing":
      return {
        icon: "cloud-download",
        text: "Install shapefit",
        tooltip: "Install the language server into a private Python environment",
        command: "shapefit.installServer",
        isWarning: true,
      };
    case "stopped":
      return {
        icon: "debug-disconnect",
        text: "shapefit stopped",
        tooltip: "Restart the language server",
        command: "shapefit.restart",
        isWarning: true,
      };
    case "installing":
    case "starting":
      return {
        icon: "sync~spin",
        text: `shapefit: ${state}`,
        tooltip: "Show the logs",
        command: "shapefit.showLogs",
      };
    case "running":
      return { ...verdicts(status), tooltip: "Show shapes and commands", command: "shapefit.showMenu" };
  }
}

function verdicts({ busy, fitted, unfitted, undecided }: Partial<Status> = {}): Pick<
  StatusText,
  "icon" | "text"
> {
  const icon = busy ? "sync~spin" : unfitted ? "error" : undecided ? "question" : fitted ? "check" : "";
  const counts = [
    fitted && `${fitted} fitted`,
    unfitted && `${unfitted} failing`,
    undecided && `${undecided} undecided`,
  ]
    .filter(Boolean)
    .join(", ");
  return { icon, text: `shapefit${counts && `: ${counts}`}` };
}
