// Finding projects, and uploading and validating deliverables, in a browser.
import assert from "node:assert/strict";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import { expectCanvas, startBrowser, visit } from "./browser";
import { boreholes, BROKEN, MARKUP, QUARRY } from "./deliverables";
import { startService, TOKEN } from "./service";

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);

async function chooseFile(page: Page, text: string, token = TOKEN): Promise<void> {
  await page
    .locator("input[multiple]")
    .setInputFiles({ name: "model.xml", mimeType: "text/xml", buffer: Buffer.from(text) });
  await page.getByLabel("Token").fill(token);
}

async function statusOf(project: string): Promise<number> {
  return (await fetch(`${service.url}/projects/${project}`, { method: "HEAD" })).status;
}

test("/ui leads to the page, under a policy that allows no inline script", async () => {
  const response = await fetch(`${service.url}/ui`);
  assert.equal(response.url, `${service.url}/ui/`);
  assert.match(
    response.headers.get("content-security-policy") ?? "",
    /default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/,
  );
  assert.equal((await fetch(`${service.url}/ui/nothing.js`)).status, 404);
});

test("a folder is uploaded, listed with its name as text, and opened", () =>
  visit(browser, service.url, async (page) => {
    const folder = join(service.scratch, "quarry");
    for (const [name, text] of Object.entries(QUARRY)) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), text);
    }
    await page.locator("input[webkitdirectory]").setInputFiles(folder);
    await page.getByLabel("Token").fill(TOKEN);
    await page.getByLabel("Project id").fill("pit 1/东");
    await page.getByRole("button", { name: "Upload" }).click();
    await page.getByText("Stored as revision 1 of pit 1/东.").waitFor();
    const cells = page
      .getByRole("row")
      .filter({ hasText: `Quarry ${MARKUP}` })
      .getByRole("cell");
    await cells.first().waitFor();
    assert.match(
      (await cells.allTextContents()).join("|"),
      /^\d{4}-\d\d-\d\d \d\d:\d\d\|admin\|[\d.]+ kB\|2\|Local coordinates$/,
    );
    assert.equal(await page.locator("main img").count(), 0);
    await page.getByRole("link", { name: "Open in 3D" }).click();
    await page.getByRole("application").waitFor();
    await expectCanvas(page, ({ red, blue }) => red.share > 0.05 && blue.share > 0.05);
  }));

test("a refused upload says where the fault is, and stores nothing", () =>
  visit(browser, service.url, async (page) => {
    await chooseFile(page, BROKEN);
    await page.getByLabel("Project id").fill("broken");
    await page.getByRole("button", { name: "Upload" }).click();
    await page.getByText("The upload was refused").waitFor();
    assert.match(await page.locator("details", { hasText: "geometry.index" }).innerText(), /99[^]*model\.xml:\d+/);
    assert.equal(await statusOf("broken"), 404);
  }));

test("a dropped file is validated without being stored", () =>
  visit(browser, service.url, async (page) => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const data = new DataTransfer();
      data.items.add(new File([text], "holes.xml"));
      return data;
    }, boreholes(3));
    await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
    await page.getByLabel("Token").fill(TOKEN);
    await page.getByLabel("Project id").fill("checked");
    await page.getByRole("button", { name: "Validate only" }).click();
    await page.getByText("The deliverable is valid.").waitFor();
    assert.equal(await statusOf("checked"), 404);
  }));

test("a wrong token refuses the upload, and leaves public projects listed", () =>
  visit(browser, service.url, async (page) => {
    await chooseFile(page, boreholes(1), "错误");
    await page.getByRole("button", { name: "Upload" }).click();
    assert.equal(await page.getByRole("alert").innerText(), "The service does not accept this token.");
    await page.getByRole("link", { name: /Qingshi/ }).waitFor();
  }));

test("a search with no match says so, in Chinese for a Chinese browser", () =>
  visit(
    browser,
    service.url,
    async (page) => {
      await page.getByLabel("搜索工程").fill("granite");
      await page.getByText("没有与“granite”匹配的工程。").waitFor();
      await page.getByRole("button", { name: "English" }).click();
      assert.equal(await page.getByRole("heading", { level: 1 }).innerText(), "Repository");
    },
    { locale: "zh-CN" },
  ));

test("beside the upload form on a small laptop, the list keeps its names whole and stays in its card", async () => {
  await service.put("narrow", QUARRY);
  await visit(
    browser,
    `${service.url}/ui/`,
    async (page) => {
      const name = await page.locator(".projects tbody th").first().boundingBox();
      const table = await page.locator(".projects").boundingBox();
      const card = await page.locator(".list").boundingBox();
      assert.ok(name && table && card && name.width > 200 && table.x + table.width <= card.x + card.width);
    },
    { viewport: { width: 1024, height: 700 } },
  );
});
