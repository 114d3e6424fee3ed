// What a click in the scene does: select a feature, drill, or add a point to a section or a box.
import { Vector2, type Vector3 } from "three";
import { button, element, fill } from "../interface/element";
import { t } from "../interface/language";
import { Overlay } from "../scene/overlay";
import { ground, pick } from "../scene/picking";
import { ACCENT, segments, sketch } from "../scene/sketch";
import type { Clipping } from "./clipping";
import type { Selection } from "./selection";
import type { Workspace } from "./workspace";

type Tool = "select" | "borehole" | "section" | "box";

/** A pointer that moves more pixels than this is turning the scene. */
const STEADY = 5;

export class Tools {
  readonly prompt = element("div.prompt", { role: "status" });
  private readonly buttons = (["select", "borehole", "section"] as const).map(
    (tool) => [tool, button(t(tool), () => this.choose(tool))] as const,
  );
  readonly element = element(
    "div.group",
    { role: "group", "aria-label": t("tools") },
    this.buttons.map(([, each]) => each),
  );
  private tool: Tool = "select";
  private points: Vector3[] = [];
  private readonly draft: Overlay;

  constructor(
    private readonly workspace: Workspace,
    private readonly selection: Selection,
    private readonly clipping: Clipping,
  ) {
    const { stage } = workspace;
    this.draft = new Overlay(stage, true);
    const pressed = new Vector2();
    stage.canvas.addEventListener("pointerdown", ({ offsetX, offsetY }) => pressed.set(offsetX, offsetY));
    stage.canvas.addEventListener("click", ({ offsetX, offsetY, detail }) => {
      const pixel = new Vector2(offsetX, offsetY);
      if (detail > 1 && this.tool === "section") this.finishSection();
      else if (pixel.distanceTo(pressed) <= STEADY) this.click(pixel);
    });
    stage.canvas.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") this.click(stage.size.clone().divideScalar(2));
      else if (key === "Escape" && this.tool === "select") selection.choose();
      else if (key === "Escape") this.choose("select");
    });
    this.choose("select");
  }

  choose(tool: Tool): void {
    [this.tool, this.points] = [tool, []];
    for (const [name, each] of this.buttons) each.ariaPressed = String(name === tool);
    this.workspace.stage.canvas.classList.toggle("aiming", tool !== "select");
    this.showDraft();
  }

  private showDraft(): void {
    const { tool, points } = this;
    this.draft.show(
      points.length > 0
        ? [
            sketch("points", points, ACCENT, 6),
            ...(points.length > 1 ? [sketch("lines", segments(points), ACCENT, 2)] : []),
          ]
        : [],
    );
    const finish =
      tool === "section" &&
      button(t("finish"), () => this.finishSection(), { class: "primary", disabled: points.length < 2 });
    fill(
      this.prompt,
      tool !== "select" && [
        element("span", t(`${tool}Hint`)),
        finish,
        button(t("cancel"), () => this.choose("select")),
      ],
    );
  }

  private stored(): number[][] {
    return this.points.map((point) => this.workspace.frame.toRounded(point).slice(0, 2));
  }

  private click(pixel: Vector2): void {
    const { stage, layers, view } = this.workspace;
    const hit = pick(stage, [...layers.visible.flatMap((layer) => layer.batches), ...this.clipping.batches], pixel);
    if (this.tool === "select") {
      this.selection.choose(hit?.feature.collection, hit?.feature.id);
      return;
    }
    const at = hit?.at ?? ground(stage, pixel);
    if (at) this.points.push(at);
    const [[x0 = 0, y0 = 0] = [], [x1 = 0, y1 = 0] = []] = this.stored();
    if (this.tool === "borehole" && at) {
      view.set({ borehole: [x0, y0], collection: undefined, feature: undefined });
      this.choose("borehole");
    } else if (this.tool === "box" && this.points.length === 2) {
      view.set({ box: [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)] });
      this.choose("select");
    } else {
      this.showDraft();
    }
  }

  private finishSection(): void {
    if (this.points.length < 2) return;
    this.workspace.view.set({ section: this.stored().flat() });
    this.choose("select");
  }
}
