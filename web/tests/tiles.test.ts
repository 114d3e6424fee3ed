// Large layers, which the page streams as tiles.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { clickCanvas, expectCanvas, type Patches, startBrowser, visit } from "./browser";
import { boreholes, horizons } from "./deliverables";
import { startService } from "./service";

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);

const at = (view: string) => `${service.url}/ui/#project=${view}`;
const bothBeds = ({ red, blue }: Patches) => red.share > 0.03 && blue.share > 0.03;
const onlyClay = ({ red, blue }: Patches) => red.share === 0 && blue.share > 0.03;

test("large surfaces come coarse first, and can be selected, exaggerated, clipped and filtered", async () => {
  await service.put("horizons", horizons(400));
  await visit(browser, "about:blank", async (page) => {
    const asked: string[] = [];
    page.on("request", (request) => asked.push(request.url()));
    await page.goto(at("horizons"));
    const { red } = await expectCanvas(page, bothBeds);
    const tiles = () => asked.filter((url) => /3dtiles\/\d+\.glb/.test(url));
    assert.match(tiles()[0] ?? "", /\/1\.glb/);

    await clickCanvas(page, red);
    await page.getByRole("heading", { name: "sand", exact: true }).waitFor();
    assert.equal(asked.filter((url) => url.includes("f=glb") && !url.includes("filter=false")).length, 0);

    await Promise.all([page.waitForRequest(/3dtiles\/\d\d\.glb/), page.goto(at("horizons&camera=0,100,0,0.5,1,40"))]);

    await page.goto(at("horizons&exaggeration=2&clip=top"));
    await expectCanvas(page, onlyClay);
    await page.goto(at("horizons&field=lithology&value=clay"));
    await page.getByText("Features shown: 1").first().waitFor();
    await expectCanvas(page, onlyClay);
  });
});

test("many small features have no limit, and a filter finds one that the overview leaves out", async () => {
  await service.put("holes", { "holes.xml": boreholes(60_000) });
  await visit(browser, at("holes"), async (page) => {
    await page.getByText("Features shown: 60,000").first().waitFor();
    await expectCanvas(page, ({ opaque }) => opaque.share > 0.002);
    await page.goto(at("holes&tab=filter&field=lithology&value=hole31234"));
    await page.getByRole("button", { name: "Hole 31234" }).waitFor();
  });
});
