/** The page inside the picture panel: it shows what it is sent and reports clicks. */

import type { FromPanel, ToPanel } from "./messages";
import { Zoom } from "./zoom";

const vscode = acquireVsCodeApi();
const chooser = document.querySelector("select")!;
const main = document.querySelector("main")!;
const zoom = new Zoom(main);
let shown: ToPanel | undefined;

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  chooser.replaceChildren(...data.problems.map(({ name, shape }) => new Option(name, shape)));
  chooser.value = data.shape ?? "";
  chooser.hidden = data.problems.length < 2;
  if (data.svg === undefined) main.textContent = data.hint ?? "";
  else if (data.svg !== shown?.svg) main.replaceChildren(drawing(data.svg));
  if (data.shape !== shown?.shape) zoom.fit();
  shown = data;
});
chooser.addEventListener("change", () => send({ kind: "choose", shape: chooser.value }));
document.getElementById("out")!.addEventListener("click", () => zoom.step(-1));
document.getElementById("in")!.addEventListener("click", () => zoom.step(1));
document.getElementById("actual")!.addEventListener("click", () => zoom.to(1));
document.getElementById("fit")!.addEventListener("click", () => zoom.fit());
main.addEventListener("click", openLink);
main.addEventListener("keydown", (event) => {
  if (event.key === "Enter") openLink(event);
});
send({ kind: "ready" });

function drawing(text: string): SVGSVGElement {
  // The picture's own style sheet gives way to picture.css, which knows the editor's theme.
  const unstyled = text.replace(/<style>[^<]*<\/style>/, "");
  const svg = new DOMParser().parseFromString(unstyled, "image/svg+xml").querySelector("svg")!;
  for (const side of ["width", "height"]) svg.style.setProperty(`--${side}`, svg.getAttribute(side));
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
