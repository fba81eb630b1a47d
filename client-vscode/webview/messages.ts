/** What the extension and the picture panel's page send each other. */

export interface ToPanel {
  problems: { shape: string; name: string }[];
  shape?: string;
  svg?: string;
  /** Shown where there is no picture. */
  hint?: string;
}

export type FromPanel =
  { kind: "ready" } | { kind: "choose"; shape: string } | { kind: "open"; link: string };
