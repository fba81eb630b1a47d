/** What a user does in VS Code, and what they see. Every step waits for a condition, never for a time. */

import { readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";

export const PATIENCE = 90_000;

/** Where a screenshot or a log is left for people to look at. */
export function evidence(name: string, extension: string): string {
  return path.resolve(__dirname, "../../../dist/screenshots", `${name.replace(/\W+/g, "-")}.${extension}`);
}

/** Repeats `attempt` until it no longer throws. Pop-ups in VS Code open once, and may have opened too soon. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(100);
    }
  }
}

const BRIEFLY = { timeout: 3000 };

export class Workbench {
  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {}

  get editor(): Locator {
    return this.page.locator(".editor-instance .monaco-editor").first();
  }

  get picture(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  status(text: string | RegExp): Locator {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-list-item", { hasText: text }).first();
  }

  lens(text: string | RegExp): Locator {
    return this.editor.locator(".codelens-decoration a", { hasText: text }).first();
  }

  /** The editor shows spaces as no-break spaces, so `text` needs `\s` for them. */
  line(text: RegExp): Locator {
    return this.editor.locator(".view-line", { hasText: text });
  }

  /** A row of the light bulb's menu. */
  action(title: string): Locator {
    return this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
  }

  /** A row of the Problems view, which must be open. */
  diagnostic(text: string | RegExp): Locator {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: text }).first();
  }

  /** A row of the Testing view, which must be open. */
  test(name: string, state: "Passed" | "Failed" | "Errored" | "Skipped"): Locator {
    return this.page
      .locator(`.test-explorer .monaco-list-row[aria-label*="(${state})"]`)
      .filter({ hasText: name })
      .first();
  }

  /** The view is there once the server has found a test. */
  async showTests(): Promise<void> {
    await this.page.locator(".activitybar .action-item:has(.codicon-test-view-icon)").click();
  }

  /** A file or folder in the Explorer. */
  file(name: string): Locator {
    return this.page.locator(".explorer-item").getByText(name, { exact: true });
  }

  /** How many times the mouse is pressed during `work`. */
  async clicksIn(work: () => Promise<void>): Promise<number> {
    const counter = await this.page.evaluateHandle(() => {
      const counter = { clicks: 0 };
      addEventListener("pointerdown", () => counter.clicks++, { capture: true });
      return counter;
    });
    await work();
    return counter.evaluate(({ clicks }) => clicks);
  }

  async open(name: string): Promise<void> {
    await eventually(async () => {
      await this.page.locator(".explorer-item", { hasText: name }).dblclick(BRIEFLY);
      await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor(BRIEFLY);
    });
  }

  async run(command: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${command}`, BRIEFLY);
      await this.choice(command).waitFor(BRIEFLY);
    });
    await this.choice(command).click();
  }

  choice(text: string): Locator {
    return this.page.locator(".quick-input-list .monaco-list-row:visible", { hasText: text }).first();
  }

  /** The light bulb's menu takes no click until the mouse has moved over it. */
  async act(title: string): Promise<void> {
    await this.action(title).hover({ force: true });
    await this.action(title).click();
  }

  /** A context menu takes no click in its first moments. */
  async chooseFromMenu(title: string): Promise<void> {
    const item = this.page.getByRole("menuitem", { name: title });
    await eventually(async () => {
      await item.click(BRIEFLY);
      await item.waitFor({ state: "hidden", ...BRIEFLY });
    });
  }

  async answer(prompt: string, text: string): Promise<void> {
    await this.page
      .locator(".quick-input-widget", { hasText: prompt })
      .locator(".quick-input-box input")
      .fill(text);
    await this.page.keyboard.press("Enter");
  }

  /** Selects the first occurrence of `text` after the cursor, going round at the end of the file. */
  async select(text: string): Promise<void> {
    await this.run("View: Focus First Editor Group");
    await this.page.keyboard.press("Control+f");
    await this.editor.locator(".find-widget.visible .find-part textarea").fill(text);
    await this.editor.locator(".find-widget .matchesCount", { hasText: /^\d+ of \d+$/ }).waitFor();
    // Escape would go to a notification, if there is one.
    await this.editor.locator(".find-widget").getByRole("button", { name: "Close" }).click();
    await this.status(`(${text.length} selected)`).waitFor();
  }

  async replace(text: string, replacement: string): Promise<void> {
    await this.select(text);
    await this.page.keyboard.insertText(replacement);
  }

  /** Presses `keys`, one after the other, until the pop-up `wanted` shows. */
  async summon(keys: string, wanted: Locator): Promise<void> {
    await eventually(async () => {
      for (const key of keys.split(" ")) await this.page.keyboard.press(key);
      await wanted.waitFor(BRIEFLY).catch(async (error) => {
        await this.page.keyboard.press("Escape");
        throw error;
      });
    });
  }

  /** Saves the editor until its file matches `pattern`, and gives the text. */
  saved(name: string, pattern: RegExp): Promise<string> {
    return eventually(async () => {
      await this.page.keyboard.press("Control+s");
      const text = readFileSync(path.join(this.folder, name), "utf8");
      if (!pattern.test(text)) throw new Error(`${name} does not match ${pattern}:\n${text}`);
      return text;
    });
  }

  /** Leaves the dark theme on. */
  async screenshotInBothThemes(name: string): Promise<void> {
    await this.screenshot(`${name} light`);
    await this.run("Preferences: Toggle between Light/Dark Themes");
    await this.page.locator(".monaco-workbench.vs-dark").waitFor();
    await this.screenshot(`${name} dark`);
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: evidence(name, "png"), animations: "disabled" });
  }
}
