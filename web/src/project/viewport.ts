// The scene with what floats on it: tools, the north arrow, scales, and how the loading stands.
import { Box3, Vector3 } from "three";
import { button, element, fill } from "../interface/element";
import { t } from "../interface/language";
import { failure, note } from "../interface/status";
import { Overlay } from "../scene/overlay";
import { ACCENT, segments, sketch } from "../scene/sketch";
import { clipScene } from "./clipping";
import { saveScreenshot } from "./screenshot";
import { sliceVolumes } from "./slices";
import { SLICE_KEYS } from "./slice-axes";
import { displayBar } from "./display-bar";
import { isFiltered } from "./filter";
import { scales } from "./legend";
import type { Selection } from "./selection";
import { Tools } from "./tools";
import type { Workspace } from "./workspace";

function northArrow({ stage }: Workspace): HTMLElement {
  const needle = element("span.needle", element("b", t("north")));
  stage.beforeDraw.add(() => (needle.style.rotate = `${stage.orbit.controls.getAzimuthalAngle()}rad`));
  return button(needle, () => stage.orbit.look(0), {
    class: "compass",
    "aria-label": t("faceNorth"),
    title: t("faceNorth"),
  });
}

function progress({ layers, view, stage }: Workspace): HTMLElement[] {
  const [status, middle] = [element("div.status", { role: "status" }), element("div.middle")];
  layers.watch(() => {
    const { visible, isLoading, featureCount: count } = layers;
    const failed = visible.find((layer) => layer.state === "failed");
    const toTree = (text: string, kind: string) =>
      button(text, () => view.set({ tab: undefined }), { class: `badge ${kind}` });
    stage.canvas.ariaBusy = String(isLoading);
    fill(
      status,
      element("span", { class: isLoading ? "loading" : "" }, t("shown", count)),
      isFiltered(view) && button(t("filtered"), () => view.set({ tab: "filter" }), { class: "badge info" }),
      failed && toTree(t("layerFailed"), "error"),
    );
    fill(middle, count === 0 && note(t(isLoading ? "loading" : failed ? "layerFailed" : "nothingShown")));
  });
  return [status, middle];
}

function outlineBox({ view, stage, frame }: Workspace): void {
  const outline = new Overlay(stage);
  view.watch(["box"], () => {
    const numbers = view.numbers("box");
    const [x0 = 0, y0 = 0] = numbers;
    const [x1 = 0, y1 = 0] = numbers.slice(numbers.length / 2);
    const [z0, z1] = [numbers[2], numbers[5]];
    const { min, max } = frame.box([x0, y0, z0 ?? 0, x1, y1, z1 ?? 0]);
    if (z1 === undefined) [min.y, max.y] = [stage.bounds.min.y, stage.bounds.max.y];
    const ring = (y: number) =>
      [
        [min.x, min.z],
        [max.x, min.z],
        [max.x, max.z],
        [min.x, max.z],
        [min.x, min.z],
      ].map(([x, z]) => new Vector3(x, y, z));
    const edges = [
      ...segments(ring(min.y)),
      ...segments(ring(max.y)),
      ...ring(min.y).flatMap((foot) => [foot, foot.clone().setY(max.y)]),
    ];
    outline.show(numbers.length >= 4 ? [sketch("lines", edges, ACCENT, 1)] : []);
  });
}

export class Viewport {
  readonly element: HTMLElement;
  readonly tools: Tools;

  constructor(
    private readonly workspace: Workspace,
    selection: Selection,
  ) {
    const { stage, layers, view } = workspace;
    // First, since the rest is placed by the exaggeration that it sets.
    const display = displayBar(workspace);
    const trouble = element("div.trouble");
    const onFailure = (error: unknown) => fill(trouble, failure(error));
    view.watch(["clip", "depth", ...SLICE_KEYS], () => fill(trouble));
    const faces = [clipScene(workspace, onFailure), ...sliceVolumes(workspace, onFailure)];
    this.tools = new Tools(workspace, selection, faces);
    outlineBox(workspace);
    stage.canvas.ariaLabel = t("scene");
    const plan = () => {
      stage.orbit.look(0, 0);
      this.fit();
    };
    const cameras = element(
      "div.group",
      button(t("fit"), () => this.fit()),
      button(t("top"), plan),
      button(t("picture"), () => saveScreenshot(workspace)),
    );
    const toolbar = element(
      "div.toolbar",
      this.tools.element,
      cameras,
      northArrow(workspace),
      this.tools.prompt,
      trouble,
    );
    const scene = element(
      "div.scene",
      stage.canvas,
      element("div.sight"),
      stage.captions,
      toolbar,
      scales(layers),
      progress(workspace),
    );
    this.element = element("div.viewport", scene, display);
  }

  private fit(): void {
    const { stage, layers } = this.workspace;
    const shown = layers.visible.reduce((all, layer) => all.union(layer.bounds), new Box3());
    stage.frame(shown.isEmpty() ? stage.bounds : shown);
  }

  /** Places the camera. The element must be in the page, so that its shape is known. */
  start(): void {
    const { stage, view } = this.workspace;
    const [pose, size] = [view.numbers("camera"), stage.bounds.getSize(new Vector3())];
    stage.resize();
    if (pose.length === 6) {
      stage.orbit.pose = pose;
    } else {
      // From the south-east, or from the east for what is thin that way, so that a lone section shows its face.
      stage.orbit.look(size.x < size.z / 4 ? 1.1 : 0.5, Math.min(size.x, size.z) < size.y / 20 ? 1.3 : 1.08);
      stage.frame(stage.bounds);
    }
    stage.orbit.controls.addEventListener("change", () => view.set({ camera: stage.orbit.pose }));
  }
}
