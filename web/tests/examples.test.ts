// The manual's examples for CesiumJS and Leaflet, run as they stand and with no network.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { after, test } from "node:test";
import type * as CesiumJs from "cesium";
import type { Page } from "playwright-core";
import { startBrowser, visit } from "./browser";
import { startService } from "./service";

// What the example for Cesium leaves in its page.
declare const Cesium: typeof CesiumJs;
declare const viewer: CesiumJs.Viewer;

const TYPES: Record<string, string | undefined> = {
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);

async function runExample(library: string, story: (page: Page) => Promise<void>): Promise<void> {
  const manual = await readFile(new URL("../../docs/api.md", import.meta.url), "utf8");
  const example = Array.from(manual.matchAll(/```html\n([^]*?)\n```/g), (match) => match[1] ?? "").find((text) =>
    text.includes(`node_modules/${library}/`),
  );
  assert.ok(example && example.split("\n").length <= 10);
  const site = createServer(({ url = "/" }, answer) => {
    if (url === "/") {
      answer.writeHead(200, { "content-type": "text/html" });
      answer.end(example.replaceAll("http://127.0.0.1:8080", service.url));
      return;
    }
    readFile(new URL(`..${url}`, import.meta.url)).then(
      (bytes) =>
        answer.writeHead(200, { "content-type": TYPES[extname(url)] ?? "application/octet-stream" }).end(bytes),
      () => answer.writeHead(404).end(),
    );
  });
  await once(site.listen(0, "127.0.0.1"), "listening");
  await visit(browser, "about:blank", async (page) => {
    const outside: string[] = [];
    await page.route(
      (url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1",
      (route) => {
        outside.push(route.request().url());
        return route.abort();
      },
    );
    await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}/`);
    await story(page);
    if (process.env.GEO3DML_SCREENSHOTS)
      await page.screenshot({ path: `${process.env.GEO3DML_SCREENSHOTS}/${library}.png`, timeout: 120_000 });
    assert.deepEqual(outside, []);
  }).finally(() => site.close());
}

test("CesiumJS draws the sample where it belongs, and picks a stratum with its lithology", () =>
  runExample("cesium", async (page) => {
    const picking = await page.waitForFunction(
      () => {
        if (typeof viewer === "undefined") return false;
        const middle = new Cesium.Cartesian2(innerWidth / 2, innerHeight / 2);
        const picked: unknown = viewer.scene.pick(middle);
        if (!(picked instanceof Cesium.Cesium3DTileFeature) || !picked.tileset.tilesLoaded) return false;
        const { longitude, latitude, height } = Cesium.Cartographic.fromCartesian(picked.tileset.boundingSphere.center);
        return {
          id: picked.getProperty("id") as string,
          lithology: picked.getProperty("lithology") as string,
          place: [Cesium.Math.toDegrees(longitude), Cesium.Math.toDegrees(latitude), height],
        };
      },
      undefined,
      { polling: 1000, timeout: 120_000 },
    );
    const picked = await picking.jsonValue();
    assert.ok(picked);
    const strata = `${service.url}/projects/sample/collections/strata`;
    const feature = (await (await fetch(`${strata}/items/${picked.id}?geometry=none`)).json()) as {
      properties: { lithology: string };
    };
    assert.equal(picked.lithology, feature.properties.lithology);
    const { extent } = (await (await fetch(strata)).json()) as { extent: { spatial: { bbox: [number[]] } } };
    const [west = 0, south = 0, east = 0, north = 0] = extent.spatial.bbox[0];
    const [longitude = 0, latitude = 0, height = 0] = picked.place;
    assert.ok(Math.hypot(longitude - (west + east) / 2, latitude - (south + north) / 2) < 1e-4);
    assert.ok(Math.abs(height) < 300);
  }));

test("Leaflet draws the footprint of each stratum", () =>
  runExample("leaflet", async (page) => {
    await page.locator("path.leaflet-interactive").nth(11).waitFor({ state: "attached" });
    assert.equal(await page.locator("path.leaflet-interactive").count(), 12);
    const box = await page.locator(".leaflet-overlay-pane g").boundingBox();
    assert.ok(box && box.width > 400);
  }));
