/** The scale of the picture in the panel. It outlasts a redrawing, since picture.css reads it from the frame. */

const STEP = 1.25;
const SMALLEST_SCALE = 0.05;
const LARGEST_SCALE = 4;
const WHEEL_PIXELS_PER_STEP = 100;

interface Point {
  x: number;
  y: number;
}

export class Zoom {
  /** `frame` holds the picture, and scrolls. */
  constructor(private readonly frame: HTMLElement) {
    frame.addEventListener("wheel", (event) => this.turn(event), { passive: false });
  }

  fit(): void {
    this.frame.style.removeProperty("--scale");
  }

  step(steps: number, pointer?: Point): void {
    const svg = this.frame.querySelector("svg");
    if (svg)
      this.to((svg.getBoundingClientRect().width / svg.viewBox.baseVal.width) * STEP ** steps, pointer);
  }

  /** What is under `pointer` stays there. Without one, the middle does, or a fitted picture's root goes there. */
  to(scale: number, pointer?: Point): void {
    const svg = this.frame.querySelector("svg");
    if (!svg) return;
    const isFitted = !this.frame.style.getPropertyValue("--scale");
    const target = pointer ?? middleOf(this.frame);
    const kept = isFitted && !pointer ? middleOf(svg.querySelector(".box")!) : target;
    const before = svg.getBoundingClientRect();
    this.frame.style.setProperty("--scale", `${Math.min(Math.max(scale, SMALLEST_SCALE), LARGEST_SCALE)}px`);
    const after = svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.frame.scrollBy(
      after.x + (kept.x - before.x) * growth - target.x,
      after.y + (kept.y - before.y) * growth - target.y,
    );
  }

  /** A pinch arrives as Ctrl and the wheel too. */
  private turn(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.step(-event.deltaY / WHEEL_PIXELS_PER_STEP, event);
  }
}

function middleOf(element: Element): Point {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}
