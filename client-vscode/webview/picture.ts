/** The page inside the picture panel: it shows what it is sent and reports clicks. */

import type { FromPanel, ToPanel } from "./messages";

/** The picture takes the panel's width, within these scales. One that would become illegible scrolls. */
const SMALLEST_SCALE = 0.75;
const LARGEST_SCALE = 1.15;

const vscode = acquireVsCodeApi();
const chooser = document.querySelector("select")!;
const main = document.querySelector("main")!;
let shown: string | undefined;

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  chooser.replaceChildren(...data.problems.map(({ name, shape }) => new Option(name, shape)));
  chooser.value = data.shape ?? "";
  chooser.hidden = data.problems.length < 2;
  if (data.svg === undefined) main.textContent = data.hint ?? "";
  else if (data.svg !== shown) main.replaceChildren(drawing(data.svg));
  shown = data.svg;
});
chooser.addEventListener("change", () => send({ kind: "choose", shape: chooser.value }));
main.addEventListener("click", openLink);
main.addEventListener("keydown", (event) => {
  if (event.key === "Enter") openLink(event);
});
send({ kind: "ready" });

function drawing(text: string): SVGSVGElement {
  // The picture's own style sheet gives way to picture.css, which knows the editor's theme.
  const unstyled = text.replace(/<style>[^<]*<\/style>/, "");
  const svg = new DOMParser().parseFromString(unstyled, "image/svg+xml").querySelector("svg")!;
  const width = Number(svg.getAttribute("width"));
  svg.style.width = `clamp(${width * SMALLEST_SCALE}px, 100%, ${width * LARGEST_SCALE}px)`;
  svg.querySelectorAll<SVGElement>("[data-link]").forEach((link) => {
    link.tabIndex = 0;
    link.role = "link";
  });
  return svg;
}

function openLink({ target }: Event): void {
  const link = (target as Element).closest<SVGElement>("[data-link]")?.dataset.link;
  if (link) send({ kind: "open", link });
}

function send(message: FromPanel): void {
  vscode.postMessage(message);
}
