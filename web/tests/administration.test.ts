// The map, revisions and their changes, and what owners and the admin do on the page.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import type { Project } from "../src/api/types";
import { expectCanvas, press, startBrowser, visit } from "./browser";
import { DRILLING, QUARRY, quarryOf } from "./deliverables";
import { startService, TOKEN } from "./service";

const browser = await startBrowser();
after(() => browser.close());
const service = await startService();
after(service.stop);

function read(path: string, token = TOKEN): Promise<Response> {
  return fetch(`${service.url}/${path}`, { headers: { authorization: `Bearer ${token}` } });
}

async function project(id: string): Promise<Project> {
  return (await (await read(`projects/${id}`)).json()) as Project;
}

async function answer(page: Page, label: string): Promise<void> {
  await page.getByRole("dialog").getByRole("button", { name: label, exact: true }).click();
}

test("the map has coasts and footprints with no network, and searches by area", async () => {
  const collar = (longitude: number) => ({
    "collars.csv": `hole,longitude,latitude,elevation,total depth\nA,${longitude},-17,5,9\n`,
  });
  await service.put("fiji", collar(179.9));
  await visit(browser, "about:blank", async (page) => {
    const hosts = new Set<string>();
    page.on("request", (request) => hosts.add(new URL(request.url()).origin));
    await page.goto(service.url);
    const map = page.getByRole("region", { name: "Map of the projects" });
    await page.waitForFunction(() => {
      const canvas = document.querySelector<HTMLCanvasElement>(".map canvas");
      const data = canvas?.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      const land = data.filter((part, place) => place % 4 === 0 && part === 0xf6).length / (data.length / 4);
      return land > 0.1 && land < 0.5;
    });
    await page.getByLabel("Search projects").fill("fiji");
    await page.getByRole("link", { name: /Qingshi/ }).waitFor({ state: "detached" });
    await page.getByRole("row").filter({ hasText: "fiji" }).waitFor();
    await map.click();
    await map.getByRole("link", { name: "Boreholes fiji" }).waitFor();

    // The view now lies across the antimeridian.
    await page.getByLabel("Only projects in the map's view").check();
    const searched = page.waitForResponse((response) => /projects\?bbox=/.test(response.url()));
    await page.getByLabel("Search projects").fill("");
    await searched;
    await page.getByRole("row").filter({ hasText: "fiji" }).waitFor();
    assert.equal(await page.getByRole("link", { name: /Qingshi/ }).count(), 0);
    for (let step = 0; step < 4; step++) await press(page, "Zoom out");
    await page.getByRole("link", { name: /Qingshi/ }).waitFor();
    assert.deepEqual([...hosts], [service.url]);
  });
});

test("an agency's own tiles are fetched from the address that the flag gives", async () => {
  const tiles = createServer((_, response) => response.writeHead(404).end());
  await once(tiles.listen(0, "127.0.0.1"), "listening");
  const tiled = await startService(
    "--map-tiles",
    `http://127.0.0.1:${(tiles.address() as AddressInfo).port}/t/{z}/{x}/{y}.png`,
  );
  const asked = once(tiles, "request") as Promise<[{ url: string }]>;
  await visit(browser, tiled.url, async () => assert.match((await asked)[0].url, /^\/t\/\d+\/\d+\/\d+\.png$/)).finally(
    () => {
      tiles.close();
      return tiled.stop();
    },
  );
});

test("what changed between two revisions is listed, and marked in the scene", async () => {
  await service.put(
    "pit",
    quarryOf([
      ["rock", 0, 10],
      ["ore", 100, 120],
      ["clay", 50, 60],
      ["same", 70, 80],
    ]),
  );
  await service.put(
    "pit",
    quarryOf([
      ["cover", 200, 220],
      ["rock", 0, 20],
      ["same", 70, 80],
    ]),
  );
  await visit(browser, `${service.url}/ui/#project=pit`, async (page) => {
    await page.getByRole("tab", { name: "Changes" }).click();
    await page.getByText("Unchanged: 1").waitFor();
    const listed = (name: string) => page.getByRole("list", { name }).locator("li > :first-child").allInnerTexts();
    assert.deepEqual(
      [await listed("Added"), await listed("Changed"), (await listed("Removed")).sort()],
      [["cover"], ["rock"], ["clay", "ore"]],
    );
    const { green, yellow } = await expectCanvas(
      page,
      (found) => found.green.share > 0.01 && found.yellow.share > 0.01,
    );
    assert.ok(green.y < yellow.y);
    await page.getByRole("tab", { name: "Layers" }).click();
    await expectCanvas(page, (found) => found.green.share === 0);
  });
});

test("the admin sets a project's visibility, system and owner, restores a revision, and deletes it", async () => {
  await service.put("managed", QUARRY);
  await visit(browser, `${service.url}/ui/#project=managed&tab=manage`, async (page) => {
    const changed = async (label: string) => {
      const before = await page.locator("canvas").elementHandle();
      await page.getByRole("button", { name: label, exact: true }).last().click();
      await before.waitForElementState("hidden");
      await page.getByRole("list", { name: "Revisions" }).waitFor();
    };
    await page.getByLabel("Who may read it").selectOption("private");
    await press(page, "Set visibility");
    await page.getByRole("alert").waitFor();
    await page.getByLabel("Token").fill(TOKEN);
    await changed("Set visibility");
    await page.getByLabel("Reference system").fill("EPSG:4527");
    await changed("Set system");
    await page.getByLabel("Owner").fill("north");
    await changed("Set owner");
    const { visibility, crs, owner, revision } = await project("managed");
    assert.deepEqual([visibility, crs, owner, revision], ["private", "EPSG:4527", "north", 2]);

    await service.put("managed", quarryOf([["sand", 0, 5]]));
    await page.reload();
    await page.getByRole("button", { name: "Restore" }).first().click();
    await changed("Restore");
    assert.deepEqual([(await project("managed")).revision, (await project("managed")).counts.features], [4, 2]);

    await press(page, "Delete the project");
    await answer(page, "Cancel");
    assert.equal((await read("projects/managed")).status, 200);
    await press(page, "Delete the project");
    await answer(page, "Delete the project");
    await page.getByRole("heading", { name: "Repository" }).waitFor();
    assert.equal((await read("projects/managed")).status, 404);
  });
});

test("the admin makes an agency's token, and revokes it", () =>
  visit(browser, service.url, async (page) => {
    await page.getByLabel("Token", { exact: true }).fill(TOKEN);
    await page.getByText("Agencies' tokens").click();
    await page.getByLabel("Agency").fill("east");
    await press(page, "Make a token");
    const issued = await page.locator(".tokens pre").innerText();
    assert.equal((await read("audit", issued)).status, 200);
    await press(page, "Revoke");
    await answer(page, "Revoke");
    await page.getByText("Revoked").waitFor();
    assert.equal((await read("audit", issued)).status, 401);
  }));

test("tables and grids are uploaded, and an id that exists asks first and offers its last options", async () => {
  await service.put("site?crs=EPSG:4527&z=depth", { "top.asc": DRILLING["top.asc"] });
  await visit(browser, service.url, async (page) => {
    const files = Object.entries(DRILLING).map(([name, text]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(text),
    }));
    await page.locator("input[multiple]").setInputFiles(files);
    await page.getByLabel("Token", { exact: true }).fill(TOKEN);
    await page.getByLabel("Project id").fill("site");
    await press(page, "Upload");
    assert.match(await page.getByRole("dialog").innerText(), /site exists[^]*EPSG:4527[^]*Depth/);
    await answer(page, "Cancel");
    assert.equal((await project("site")).revision, 1);
    await press(page, "Upload");
    await answer(page, "Upload with those options");
    await page.getByText("Stored as revision 2 of site.").waitFor();
    const { crs, extent, counts } = await project("site");
    assert.deepEqual([crs, extent?.[2], counts.models], ["EPSG:4527", -41, 2]);
    await press(page, "Upload");
    await answer(page, "Make a new revision");
    await page.getByText("Revision 2 of site already has these files and options.").waitFor();
  });
});
