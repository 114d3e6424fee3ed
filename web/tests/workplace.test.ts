// A geologist's work in a browser: exaggeration, colours, typed places, logs, the ruler, pictures and downloads.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { clickCanvas, download, expectCanvas, type Patches, press, startBrowser, visit } from "./browser";
import { DRILLING, EAST, NORTH, QUARRY, quarryOf, TEXTURED } from "./deliverables";
import { startService } from "./service";

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);
before(() => service.put("quarry?crs=EPSG:4527", QUARRY));

const at = (view: string) => `${service.url}/ui/#project=${view}`;
const bothBeds = ({ red, blue }: Patches) => red.share > 0.02 && blue.share > 0.02;
const MIDDLE = `${EAST + 50},${NORTH + 50}`;

function swatchColor(parent: Locator): Promise<string | undefined> {
  return parent.locator(".swatch").evaluate((swatch) => /rgb\(.*?\)/.exec(swatch.style.backgroundImage)?.[0]);
}

test("a model 37 km wide opens exaggerated, and stays in view at every factor", async () => {
  await service.put(
    "basin",
    quarryOf(
      [
        ["sand", 200, 400],
        ["clay", 0, 200],
      ],
      37_000,
    ),
  );
  await visit(browser, at("basin"), async (page) => {
    await page.getByText("10×").waitFor();
    for (const step of ["3", "7", "11"]) {
      await page.getByLabel("Vertical").fill(step);
      const { opaque } = await expectCanvas(page, (found) => found.opaque.share > 0.1);
      const height = await page.locator("canvas").evaluate((canvas) => canvas.clientHeight);
      assert.ok(Math.abs(opaque.y / height - 0.5) < 0.1, `the model's middle is at ${opaque.y}`);
    }
  });
  await visit(browser, at(`basin&section=${EAST},${NORTH + 9},${EAST + 37_000},${NORTH + 9}`), async (page) => {
    assert.match((await download(page, "Save as SVG")).toString(), /Vertical exaggeration: 20×/);
  });
});

test("a textured and an unstyled bed each have one colour in the legend, the table and the drawing", async () => {
  await service.put("textured", TEXTURED);
  await visit(browser, at(`textured&borehole=${MIDDLE}`), async (page) => {
    await expectCanvas(page, ({ blue }) => blue.share > 0.02);
    assert.match((await download(page, "Save as SVG")).toString(), /fill="#0000ff"[^]*fill="#cccccc"/);
    const rows = page.locator(".log tbody tr");
    assert.equal(await swatchColor(rows.nth(0)), "rgb(0, 0, 255)");
    assert.equal(await swatchColor(rows.nth(1)), "rgb(204, 204, 204)");
    assert.equal(await swatchColor(page.locator(".legend li", { hasText: "sand" })), "rgb(0, 0, 255)");
  });
});

test("a borehole is typed in degrees before any click, and its contacts are folded under their intervals", async () => {
  await service.put(
    "contacts?crs=EPSG:4527",
    quarryOf(
      [
        ["sand", 40, 60],
        ["clay", 0, 40],
        ["seam", 25, 25],
      ],
      1000,
    ),
  );
  await visit(browser, at("contacts"), async (page) => {
    await press(page, "Borehole");
    await page.getByPlaceholder("x or longitude").filter({ visible: true }).fill("117°0′10″E");
    await page.getByPlaceholder("y or latitude").filter({ visible: true }).fill("39.737");
    await press(page, "Drill");
    const names = page.locator(".log .link").filter({ visible: true });
    await names.first().waitFor();
    assert.deepEqual(await names.allInnerTexts(), ["sand", "clay"]);
    await press(page, "Contacts: 1");
    assert.deepEqual(await names.allInnerTexts(), ["sand", "clay", "seam"]);
    // Ten seconds of longitude are 238 m at this latitude, and 117° is the zone's middle.
    const x = Number(
      await page.getByRole("region", { name: "Borehole" }).getByLabel("x", { exact: true }).inputValue(),
    );
    assert.ok(Math.abs(x - EAST - 238) < 1, String(x));
  });
});

test("with a log and a section open on a small laptop, drawings can be read and no button is covered", () =>
  visit(
    browser,
    at(`quarry&borehole=${MIDDLE}&section=${EAST},${NORTH},${EAST + 100},${NORTH + 100}`),
    async (page) => {
      for (const name of ["Borehole", "Section"]) {
        const scale = await page
          .getByRole("img", { name })
          .evaluate((image: HTMLImageElement) => image.clientWidth / image.naturalWidth);
        assert.ok(scale >= 0.79, `${name} is at ${scale}`);
      }
      for (const control of await page.locator(".work :is(button, input, select)").filter({ visible: true }).all()) {
        // This fails if another element would take the click.
        await control.hover({ timeout: 3000 });
      }
    },
    { viewport: { width: 1280, height: 720 } },
  ));

test("between two open panes the scene keeps room of its own, clear of the tools", () =>
  visit(
    browser,
    at(`quarry&borehole=${MIDDLE}&section=${EAST},${NORTH},${EAST + 100},${NORTH + 100}`),
    async (page) => {
      await page.getByRole("img", { name: "Section" }).waitFor();
      const canvas = await page.locator("canvas").boundingBox();
      const last = await page.getByRole("button", { name: "Save picture" }).boundingBox();
      assert.ok(canvas && last && last.y + last.height <= canvas.y, JSON.stringify([canvas, last]));
      assert.ok(canvas.width >= 380 && canvas.height >= 170, JSON.stringify(canvas));
    },
    { viewport: { width: 1024, height: 700 } },
  ));

test("a line may be typed with spaces between its numbers", () =>
  visit(browser, at("quarry"), async (page) => {
    await press(page, "Section");
    await page.locator(".prompt input").fill(`${EAST} ${NORTH + 50}; ${EAST + 100} ${NORTH + 50}`);
    await page.keyboard.press("Enter");
    await page.getByRole("img", { name: "Section" }).waitFor();
    assert.ok(decodeURIComponent(page.url()).includes(`${EAST},${NORTH + 50},${EAST + 100},${NORTH + 50}`));
  }));

test("the ruler counts in feet where the project does", async () => {
  const collars = "hole,easting,northing,elevation,total depth\nA,6000000,2100000,0,50\nB,6001000,2101000,0,50\n";
  await service.put("feet?crs=EPSG:2227", { "collars.csv": collars });
  await visit(browser, at("feet"), async (page) => {
    await press(page, "Plan");
    await press(page, "Ruler");
    const size = await page.locator("canvas").boundingBox();
    assert.ok(size);
    // The model's 1,000 ft from south to north fill about 0.8 of the height.
    for (const share of [0.3, 0.7]) await clickCanvas(page, { x: size.width / 2, y: share * size.height });
    const result = /Distance ([\d.]+) ft/.exec(await page.locator(".prompt").innerText());
    assert.ok(Math.abs(Number(result?.[1]) - 500) < 80, String(result));
  });
});

test("the page's language goes to drawings, their PDF and the report", () =>
  visit(
    browser,
    at(`quarry&tab=report&borehole=${MIDDLE}`),
    async (page) => {
      assert.match((await download(page, "保存为 SVG")).toString(), />厚度</);
      await page.getByLabel("纸张").selectOption("A3");
      assert.match(
        (await download(page, "保存为 PDF")).toString("latin1"),
        /^%PDF-[^]*MediaBox ?\[0 0 841\.\d+ 1190\./,
      );
      await page.getByText("field.type").click();
      await page.getByText("已原样保留，请更正。").waitFor();
    },
    { locale: "zh-CN" },
  ));

test("a delivered borehole opens from the list or its feature, beside the prediction, and stands on a section", async () => {
  await service.put("drilling", DRILLING);
  await visit(browser, at("drilling&tab=logs"), async (page) => {
    await page.getByLabel("Search boreholes").fill("k1");
    await page.getByRole("button", { name: "ZK2" }).waitFor({ state: "detached" });
    await press(page, "ZK1");
    await page.getByLabel("Beside the model's prediction").check();
    assert.match(
      (await download(page, "Save as CSV")).toString(),
      /ZK1,log,rocks,rocks.ZK1.1,砂岩,0.0,22.0[^]*ZK1,model,horizons,top,top,19.0/,
    );
  });
  const line = `${EAST},${NORTH + 50},${EAST + 100},${NORTH + 50}`;
  await visit(browser, at(`drilling&collection=rocks&feature=rocks.ZK2.1&section=${line}`), async (page) => {
    await page.getByLabel("Boreholes within (m)").fill("20");
    await page.keyboard.press("Enter");
    await page.waitForURL(/buffer=20/);
    const drawing = (await download(page, "Save as SVG")).toString();
    assert.ok(drawing.includes(">ZK1<") && !drawing.includes(">ZK2<"));
    await press(page, "Show the log of ZK2");
    await page.getByRole("img", { name: "Borehole log" }).waitFor();
  });
});

test("the ruler measures true lengths whatever the exaggeration, and a click sets a level cut's height", () =>
  visit(browser, at("quarry&exaggeration=2&axes=off"), async (page) => {
    await press(page, "Plan");
    const { red } = await expectCanvas(page, ({ red, blue }) => red.share > 0.2 && blue.share < 0.001);
    const area = await page.locator("canvas").evaluate((canvas) => canvas.clientWidth * canvas.clientHeight);
    const quarter = Math.sqrt(red.share * area) / 4;
    await press(page, "Ruler");
    for (const step of [-quarter, quarter]) await clickCanvas(page, { x: red.x + step, y: red.y });
    const result = /Distance ([\d.]+) m, level \1 m, height -?0 m, bearing 90°/.exec(
      await page.locator(".prompt").innerText(),
    );
    assert.ok(Math.abs(Number(result?.[1]) - 50) < 1, String(result));
    await press(page, "Level cut");
    await clickCanvas(page, red);
    await page.waitForURL(/level=60(&|$)/);
  }));

test("the view is saved as a picture", () =>
  visit(browser, at("quarry"), async (page) => {
    const { red } = await expectCanvas(page, bothBeds);
    const file = await download(page, "Save picture");
    const [r = 0, g = 0, , alpha] = await page.evaluate(
      async ({ bytes, x, y }) => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
        const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
        pen?.drawImage(image, 0, 0);
        return Array.from(pen?.getImageData(x, y, 1, 1).data ?? []);
      },
      { bytes: Array.from(file), x: Math.round(red.x), y: Math.round(red.y) },
    );
    assert.ok(r > 2 * g && alpha === 255);
  }));

test("downloads come in every version and format, and clipped to the area in view", () =>
  visit(browser, at("quarry&tab=download&collection=beds&feature=sand&camera=0,30,0,0,0.001,40"), async (page) => {
    const text = async (label: string) => (await download(page, label)).toString();
    await page.getByLabel("Version of the standard").selectOption("2024");
    assert.match(await text("Geo3DML .xml"), /iheg\.cgs\.gov\.cn/);
    await page.getByLabel("Version of the standard").selectOption("1.0");
    assert.match(await text("Geo3DML .xml"), /"http:\/\/www\.cgs\.gov\.cn\/geo3dml"/);
    assert.match(await text("JSON-FG"), /"coordRefSys".*"Polyhedron"/);
    assert.match(await text("CSV"), /^\uFEFFid,lithology[^]*\nclay,/);
    assert.match(await text("GOCAD"), /^GOCAD TSurf/);
    assert.match(await text("VTU"), /<VTKFile/);
    assert.equal((await download(page, "ISO WKB")).readUInt32LE(1), 1016);

    // From 40 m above the top, the view is widest at the base, 100 m away. It spans 30° up, or more if it is narrow.
    await page.getByLabel("Only the area in view, clipped").check();
    const aspect = await page.locator("canvas").evaluate((canvas) => canvas.clientWidth / canvas.clientHeight);
    const width = 2 * 100 * Math.tan(Math.PI / 12) * Math.max(1.2, aspect);
    const { features } = JSON.parse(await text("GeoJSON")) as { features: { measures: { volume: number } }[] };
    const volume = features[0]?.measures.volume ?? 0;
    assert.ok(Math.abs(volume / ((20 * width * width) / aspect) - 1) < 0.02, String(volume));
  }));
