// The map of the projects' footprints. It needs no network, and takes an agency's tiles if the service has some.
import { createEmpty, extend, getCenter } from "ol/extent";
import Feature from "ol/Feature";
import { Point, Polygon } from "ol/geom";
import { fromExtent } from "ol/geom/Polygon";
import { defaults as interactions } from "ol/interaction/defaults";
import TileLayer from "ol/layer/Tile";
import VectorLayer from "ol/layer/Vector";
import OlMap from "ol/Map";
import { fromLonLat, transformExtent } from "ol/proj";
import VectorSource from "ol/source/Vector";
import XYZ from "ol/source/XYZ";
import View from "ol/View";
import { json } from "../api/client";
import type { Degrees, Project } from "../api/types";
import { button, element, fill } from "../interface/element";
import { t } from "../interface/language";
import { land, MOST_LATITUDE } from "./coastlines";

const LAND_STYLE = { "fill-color": "#f6f4ee", "stroke-color": "#9fb0bd", "stroke-width": 0.7 };
const FOOTPRINT_STYLE = {
  "fill-color": "#eb1a8c33",
  "stroke-color": "#c2255c",
  "stroke-width": 1.5,
  "circle-radius": 5,
  "circle-fill-color": "#c2255c",
  "circle-stroke-color": "#fff",
  "circle-stroke-width": 1.5,
};
/** Near enough to see a province, and far enough to see a coast. */
const FIRST_ZOOM = 4.5;
const MOST_ZOOM = 17;
const MOST_IN_POPUP = 8;

function projected([west, south, east, north]: Degrees): number[] {
  const clamp = (latitude: number) => Math.max(-MOST_LATITUDE, Math.min(MOST_LATITUDE, latitude));
  return [...fromLonLat([west, clamp(south)]), ...fromLonLat([east < west ? east + 360 : east, clamp(north)])];
}

export class ProjectMap {
  private readonly footprints = new VectorSource();
  private readonly view = new View({ center: [0, 0], zoom: 1, maxZoom: MOST_ZOOM, enableRotation: false });
  private readonly map: OlMap;
  private readonly popup = element("ul.popup", { hidden: true });
  private hasBeenFitted = false;

  constructor(target: HTMLElement, onMove: () => void, signal: AbortSignal) {
    const coasts = new VectorSource();
    this.map = new OlMap({
      target,
      view: this.view,
      controls: [],
      // The wheel scrolls the page until the map has been clicked.
      interactions: interactions({ onFocusOnly: true }),
      layers: [
        new VectorLayer({ source: coasts, style: LAND_STYLE }),
        new VectorLayer({ source: this.footprints, style: FOOTPRINT_STYLE, zIndex: 1 }),
      ],
    });
    const zoom = (label: string, sign: string, step: number) =>
      button(sign, () => this.view.adjustZoom(step), { "aria-label": label });
    target.append(element("div.group", zoom(t("zoomIn"), "+", 1), zoom(t("zoomOut"), "−", -1)), this.popup);
    this.map.on("moveend", onMove);
    this.map.on("singleclick", ({ pixel }) => this.listAt(pixel));
    signal.addEventListener("abort", () => this.map.dispose());

    // Without either, the footprints are still shown.
    land(signal).then(
      (polygons) =>
        coasts.addFeatures(
          polygons.map((rings) => new Feature(new Polygon(rings).transform("EPSG:4326", "EPSG:3857"))),
        ),
      () => undefined,
    );
    json<{ mapTiles: string | null }>(new URL("settings.json", location.href), signal).then(
      ({ mapTiles }) => mapTiles && this.map.addLayer(new TileLayer({ source: new XYZ({ url: mapTiles }) })),
      () => undefined,
    );
  }

  /** West is greater than east if the view crosses the antimeridian. */
  get area(): Degrees {
    const [west = 0, south = 0, east = 0, north = 0] = transformExtent(
      this.view.calculateExtent(),
      "EPSG:3857",
      "EPSG:4326",
    );
    if (east - west >= 360) return [-180, south, 180, north];
    const wrapped = (longitude: number) => longitude - 360 * Math.round(longitude / 360);
    return [wrapped(west), south, wrapped(east), north];
  }

  /** The view goes to the first projects that are shown, and after that only if `moves`. */
  show(projects: Project[], moves: boolean): void {
    const all = createEmpty();
    const features: Feature[] = [];
    for (const project of projects) {
      if (!project.footprint) continue;
      const extent = projected(project.footprint);
      extend(all, extent);
      // Most footprints are smaller than a pixel, so each has a dot too.
      for (const geometry of [fromExtent(extent), new Point(getCenter(extent))]) {
        features.push(new Feature({ geometry, project }));
      }
    }
    this.footprints.clear();
    this.footprints.addFeatures(features);
    this.popup.hidden = true;
    if (features.length === 0 || (this.hasBeenFitted && !moves)) return;
    this.hasBeenFitted = true;
    this.view.fit(all, { padding: [40, 40, 40, 40], maxZoom: FIRST_ZOOM });
  }

  private listAt(pixel: number[]): void {
    const features = this.map.getFeaturesAtPixel(pixel, { hitTolerance: 4 });
    const projects = [...new Set(features.flatMap((feature) => (feature.get("project") as Project | undefined) ?? []))];
    const item = ({ id, name, footprint }: Project) =>
      element(
        "li.row.apart",
        element("a", { href: `#project=${encodeURIComponent(id)}` }, name || id, " ", element("code", id)),
        footprint &&
          button(t("zoomTo"), () => this.view.fit(projected(footprint), { padding: [60, 60, 60, 60] }), {
            class: "link",
          }),
      );
    const rest = projects.length > MOST_IN_POPUP && element("li.hint", t("andMore", projects.length - MOST_IN_POPUP));
    fill(this.popup, projects.slice(0, MOST_IN_POPUP).map(item), rest);
    this.popup.hidden = projects.length === 0;
  }
}
