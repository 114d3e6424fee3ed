// Headless Chromium, and ways to see what the canvas really shows.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

export function startBrowser(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
  assert.ok(executablePath, "Install Chromium, and put it on PATH.");
  // WebGL without a GPU.
  return chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader"] });
}

/** Runs `story` in a fresh profile, and fails it if a script throws or the Content-Security-Policy blocks anything. */
export async function visit(
  browser: Browser,
  url: string,
  story: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): Promise<void> {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, locale: "en-GB", ...options });
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (/Content.Security.Policy|THREE\./.test(message.text())) faults.push(message.text());
  });
  try {
    await page.goto(url);
    await story(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

/** How much of the canvas a colour covers, and the middle of that, in CSS pixels. */
export interface Patch {
  share: number;
  x: number;
  y: number;
}

export type Patches = Record<"red" | "blue" | "yellow" | "green" | "opaque", Patch>;

function patches(page: Page): Promise<Patches> {
  return page.locator("canvas").evaluate((canvas: HTMLCanvasElement) => {
    const { clientWidth: width, clientHeight: height } = canvas;
    const pen = new OffscreenCanvas(width, height).getContext("2d");
    if (!pen) throw new Error("There is no 2D canvas.");
    pen.drawImage(canvas, 0, 0, width, height);
    const { data } = pen.getImageData(0, 0, width, height);
    const [red, blue, yellow, green, opaque] = [0, 1, 2, 3, 4].map(() => ({ share: 0, x: 0, y: 0 })) as [
      Patch,
      Patch,
      Patch,
      Patch,
      Patch,
    ];
    const found = { red, blue, yellow, green, opaque };
    for (let pixel = 0; pixel < width * height; pixel++) {
      const [r = 0, g = 0, b = 0, alpha = 0] = data.subarray(4 * pixel, 4 * pixel + 4);
      if (alpha < 255) continue;
      const hues = [
        r > 2 * Math.max(g, b) && red,
        b > 2 * Math.max(r, g) && blue,
        Math.min(r, g) > 2 * b && yellow,
        g > 1.5 * Math.max(r, b) && green,
      ];
      for (const patch of [opaque, ...hues]) {
        if (patch)
          [patch.share, patch.x, patch.y] = [patch.share + 1, patch.x + (pixel % width), patch.y + pixel / width];
      }
    }
    for (const patch of Object.values(found)) {
      [patch.x, patch.y, patch.share] = [patch.x / patch.share, patch.y / patch.share, patch.share / (width * height)];
    }
    return found;
  });
}

/** Waits until the canvas passes `isRight`. */
export async function expectCanvas(page: Page, isRight: (found: Patches) => boolean): Promise<Patches> {
  for (const deadline = Date.now() + 30_000; ;) {
    const found = await patches(page);
    if (isRight(found)) return found;
    assert.ok(Date.now() < deadline, `The canvas shows ${JSON.stringify(found)}, which fails ${isRight.toString()}`);
    await page.waitForTimeout(100);
  }
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The file that a button saves. */
export async function download(page: Page, label: string): Promise<Buffer> {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, label)]);
  return readFile(await file.path());
}

export function clickCanvas(page: Page, { x, y }: { x: number; y: number }): Promise<void> {
  return page.locator("canvas").click({ position: { x, y } });
}
