// The inside of a property volume in a browser: clipping, slices, a range of values, a click, and categories.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { clickCanvas, download, expectCanvas, type Patches, press, startBrowser, visit } from "./browser";
import { cube } from "./deliverables";
import { startService } from "./service";

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);
before(() => service.put("cube", { "cube.xml": cube() }));

// The service's ramp is violet at the least value, and yellow at the greatest.
const at = (view: string) => `${service.url}/ui/#project=cube&axes=off&color=0:grade&${view}`;
const closed = ({ yellow, opaque }: Patches) => yellow.share === 0 && opaque.share > 0.1;
const opened = ({ yellow, opaque }: Patches) => yellow.share > 0.004 && opaque.share > 4 * yellow.share;

test("clipping fills the cut with values, and a click there gives the value", () =>
  visit(browser, at(""), async (page) => {
    await expectCanvas(page, closed);
    await page.getByRole("combobox", { name: "Clip" }).selectOption("south");
    await clickCanvas(page, (await expectCanvas(page, opened)).yellow);
    const card = page.getByRole("region", { name: "Feature" });
    await card.getByText("Values at the point").waitFor();
    assert.match(await card.innerText(), /grade\s+9 %\s+rock\s+ore/);
  }));

test("a slice moves along each axis, and meets the ore only in the middle", () =>
  visit(browser, at(""), async (page) => {
    await expectCanvas(page, closed);
    for (const name of ["East–west", "North–south", "Up–down"]) {
      await page.getByRole("checkbox", { name }).check();
      await expectCanvas(page, opened);
      await page.getByRole("slider", { name }).fill("0.9");
      await expectCanvas(page, ({ yellow, opaque }) => yellow.share === 0 && opaque.share > 0.02);
      await page.getByRole("checkbox", { name }).uncheck();
    }
    await expectCanvas(page, closed);
  }));

test("a range of values is shown alone, under a colour bar whose numbers stand apart", () =>
  visit(browser, at(""), async (page) => {
    await page.getByLabel("Only values from").fill("5");
    await page.keyboard.press("Enter");
    await expectCanvas(page, ({ yellow, opaque }) => yellow.share > 0.01 && yellow.share > 0.95 * opaque.share);
    assert.deepEqual(await page.locator(".ticks span").allInnerTexts(), ["1", "3", "5", "7", "9"]);
    await page.getByLabel("Only values from").fill("20");
    await page.keyboard.press("Enter");
    await expectCanvas(page, ({ opaque }) => opaque.share === 0);
    await page.getByLabel("Only values from").fill("");
    await page.keyboard.press("Enter");
    await expectCanvas(page, closed);
  }));

test("categories colour the volume, and one can be shown alone", () =>
  visit(browser, at(""), async (page) => {
    const whole = await expectCanvas(page, closed);
    await page.getByLabel("Colour by").selectOption("rock");
    await page.getByRole("figure").getByText("ore").waitFor();
    await page.getByRole("combobox", { name: "Only" }).selectOption("ore");
    // A third of the width is a ninth of the picture.
    await expectCanvas(page, ({ opaque }) => Math.abs((9 * opaque.share) / whole.opaque.share - 1) < 0.15);
  }));

test("a level cut at a typed elevation is drawn with the field that the scene shows", () =>
  visit(browser, at(""), async (page) => {
    await press(page, "Level cut");
    await page.getByLabel("Elevation").filter({ visible: true }).fill("45");
    await page.keyboard.press("Enter");
    await page.getByRole("img", { name: "Level cut" }).waitFor();
    assert.match((await download(page, "Save as SVG")).toString(), /elevation 45<[^]*<image[^]*>grade \(%\)</);
  }));
