/** Text that VS Code shows: what a file holds does not act as markup there, and no secret is in it. */

const CONTROL = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;
const SHOWN = ["window/showMessage", "window/showMessageRequest", "$/progress"];

interface Shown {
  message?: unknown;
  title?: unknown;
}

export interface Incoming {
  jsonrpc: string;
  method?: string;
  params?: Shown & { value?: Shown; actions?: Shown[] };
  error?: Shown;
}

/** `[label](command:…)` would be a link and `$(name)` an icon. A link has no escape, so a space breaks both. */
export function plainText(text: string): string {
  return text
    .replace(CONTROL, (found) => `\\u${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`)
    .replace(/[\]$](?=\()/g, "$& ");
}

/** For what the LSP library shows by itself. The server may be of a release that does not take this care. */
export function makePlain({ method = "", params, error }: Incoming): void {
  const parts = SHOWN.includes(method) ? [params, params?.value, ...(params?.actions ?? [])] : [error];
  for (const part of parts) {
    if (typeof part?.message === "string") part.message = plainText(part.message);
    if (typeof part?.title === "string") part.title = plainText(part.title);
  }
}

/** For a trace of the protocol. It is cut off where the settings give the headers of stores, which are secret. */
export function withoutHeaders(trace: string): string {
  return trace.replace(/("endpointHeaders":\s*)(?!\s|null)[^]*/, "$1…");
}
