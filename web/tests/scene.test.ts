// Looking at a project in a browser: the canvas, picking, filters, boreholes, sections and downloads.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { after, before, test } from "node:test";
import { clickCanvas, download, expectCanvas, type Patches, press, startBrowser, visit } from "./browser";
import { boreholes, EAST, MARKUP, NORTH, QUARRY } from "./deliverables";
import { startService, TOKEN } from "./service";

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);
before(() => service.put("quarry", QUARRY));

const at = (view: string) => `${service.url}/ui/#project=${view}`;
const bothBeds = ({ red, blue }: Patches) => red.share > 0.05 && blue.share > 0.05;
const onlyClay = ({ red, blue }: Patches) => red.share === 0 && blue.share > 0.1;

test("black lights and Transparency 1 still show the beds, in their own colours and order", () =>
  visit(browser, at("quarry"), async (page) => {
    const { red, blue } = await expectCanvas(page, bothBeds);
    assert.ok(red.y < blue.y);
    await page.getByRole("checkbox", { name: "Show Beds" }).uncheck();
    await expectCanvas(page, ({ opaque }) => opaque.share < 0.01);
    await page.getByText("Nothing to show.").waitFor();
  }));

test("a click shows the feature's fields and measures, as text", () =>
  visit(browser, at("quarry"), async (page) => {
    await clickCanvas(page, (await expectCanvas(page, bothBeds)).red);
    const card = page.getByRole("region", { name: "Feature" });
    await card.getByRole("heading", { name: `Sand ${MARKUP}` }).waitFor();
    assert.match(await card.innerText(), /density\s+1\.6 t\/m3[^]*Volume\s+200,000/);
    assert.equal(await page.locator("main img").count(), 0);
  }));

test("a filter leaves only what matches, and its curl line fetches the same", () =>
  visit(browser, at("quarry&tab=filter"), async (page) => {
    await page.getByRole("combobox", { name: "Field" }).selectOption("lithology");
    await page.getByLabel("Value").fill("clay");
    await press(page, "Apply");
    await expectCanvas(page, onlyClay);
    const answer = execFileSync("sh", ["-c", await page.locator("pre").innerText()], {
      encoding: "utf8",
      stdio: "pipe",
    });
    assert.deepEqual(
      (JSON.parse(answer) as { features: { id: string }[] }).features.map(({ id }) => id),
      ["clay"],
    );
    await press(page, "Clear");
    await expectCanvas(page, bothBeds);
    await page.getByLabel("Greatest z").fill("30");
    await press(page, "Apply");
    await expectCanvas(page, ({ red, blue }) => red.share < 0.01 && blue.share > 0.1);
  }));

test("a borehole goes where it is clicked, and logs both beds", () =>
  visit(browser, at("quarry"), async (page) => {
    await press(page, "Plan");
    const { red } = await expectCanvas(page, ({ red, blue }) => red.share > 0.2 && blue.share < 0.001);
    await press(page, "Borehole");
    await clickCanvas(page, red);
    await page.getByRole("img", { name: "Borehole" }).evaluate((image: HTMLImageElement) => image.decode());
    assert.deepEqual(await page.locator(".log td").allInnerTexts(), [
      "sand",
      "60",
      "40",
      "20",
      "clay",
      "40",
      "0",
      "40",
    ]);
    for (const [axis, middle] of [
      ["x", EAST + 50],
      ["y", NORTH + 50],
    ] as const) {
      assert.ok(Math.abs(Number(await page.getByLabel(axis, { exact: true }).inputValue()) - middle) < 0.6);
    }
  }));

test("a drawn line gives a section", () =>
  visit(browser, at("quarry"), async (page) => {
    const { red } = await expectCanvas(page, bothBeds);
    await press(page, "Section");
    for (const step of [-80, 80]) await clickCanvas(page, { x: red.x + step, y: red.y });
    await press(page, "Finish");
    await page.getByRole("img", { name: "Section" }).evaluate((image: HTMLImageElement) => image.decode());
    assert.match((await download(page, "Save as SVG")).toString(), /^<svg[^]*>sand<[^]*>clay</);
  }));

test("clipping from above takes the sand away, and a reload keeps the view", () =>
  visit(browser, at("quarry"), async (page) => {
    await page.getByRole("combobox", { name: "Clip" }).selectOption("top");
    await page.locator("canvas").press("-");
    await page.waitForURL(/clip=top.*camera=/);
    const first = await expectCanvas(page, onlyClay);
    await page.reload();
    await expectCanvas(page, (again) => onlyClay(again) && Math.abs(again.opaque.share - first.opaque.share) < 0.003);
  }));

test("a finding leads to its feature", () =>
  visit(browser, at("quarry&tab=report"), async (page) => {
    await page.getByText("field.type").click();
    await page.locator("details", { hasText: "field.type" }).getByRole("button", { name: "Show clay" }).click();
    await page.getByRole("heading", { name: "Clay", exact: true }).waitFor();
    await page.waitForURL(/feature=clay.*camera=/);
  }));

test("the keyboard picks, on a narrow screen that does not scroll sideways", () =>
  visit(
    browser,
    at("quarry"),
    async (page) => {
      await expectCanvas(page, bothBeds);
      for (let turn = 0; turn < 8; turn++) await page.locator("canvas").press("ArrowUp");
      await page.keyboard.press("Enter");
      await page.getByRole("heading", { name: `Sand ${MARKUP}` }).waitFor();
      assert.ok(await page.locator("main").evaluate((main) => main.scrollWidth <= innerWidth));
    },
    { viewport: { width: 360, height: 720 } },
  ));

test("a project with no map is shown by class, through every page", async () => {
  await service.put("holes", { "holes.xml": boreholes(2000) });
  await visit(browser, at("holes"), async (page) => {
    await page.getByRole("checkbox", { name: "Show Feature classes" }).waitFor();
    await page.getByText("Features shown: 2,000").waitFor();
    await expectCanvas(page, ({ opaque }) => opaque.share > 0.05);
  });
});

test("a private project opens and downloads with the token", async () => {
  await service.put("secret?visibility=private", QUARRY);
  await visit(browser, at("secret&tab=download"), async (page) => {
    await page.getByLabel("Token").fill(TOKEN);
    await press(page, "Open with this token");
    await expectCanvas(page, bothBeds);
    assert.match((await download(page, "Geo3DML .xml")).toString(), /<Geo3DProject[^]*gml:id="clay"/);
    assert.equal((await download(page, "GLB")).toString("latin1", 0, 4), "glTF");
    assert.equal(
      (JSON.parse((await download(page, "GeoJSON")).toString()) as { features: unknown[] }).features.length,
      2,
    );
  });
});

test("the sample has a scale for its property field, behind a proxy that adds a path", async () => {
  const proxy = createServer((asked, answer) => {
    if (!asked.url?.startsWith("/geology/")) return void answer.writeHead(404).end();
    const passed = request(service.url + asked.url.slice("/geology".length), { headers: asked.headers }, (given) => {
      given.pipe(answer.writeHead(given.statusCode ?? 502, given.headers));
    });
    asked.pipe(passed);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/geology/ui/#project=sample`;
  await visit(browser, url, async (page) => {
    assert.match(await page.getByRole("figure").innerText(), /resistivity/);
    await expectCanvas(page, ({ opaque }) => opaque.share > 0.1);
    await page.getByRole("button", { name: "Hide all" }).click();
    await page.getByRole("checkbox", { name: "Show Resistivity", exact: true }).check();
    await expectCanvas(page, ({ red }) => red.share > 0.005);
    // The service's own ramp runs from violet to yellow, with no red.
    await page.getByTitle("Resistivity", { exact: true }).click();
    await page.getByLabel("Colour by").selectOption("resistivity");
    await expectCanvas(page, ({ red, opaque }) => red.share === 0 && opaque.share > 0.02);
  }).finally(() => proxy.close());
});
