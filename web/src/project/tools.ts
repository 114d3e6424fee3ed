// What a click in the scene does: select, drill, cut, measure, or add a corner to the filter's box.
import { MathUtils, Vector2, type Vector3 } from "three";
import { button, type Child, element, fill } from "../interface/element";
import { quantity, t } from "../interface/language";
import { Overlay } from "../scene/overlay";
import { ground, pick } from "../scene/picking";
import { ACCENT, segments, sketch } from "../scene/sketch";
import type { FetchedFaces } from "./fetched-faces";
import { boreholeForm, levelForm, lineForm } from "./places";
import type { Selection } from "./selection";
import type { Workspace } from "./workspace";

type Tool = "select" | "borehole" | "section" | "level" | "ruler" | "box";

/** A pointer that moves more pixels than this is turning the scene. */
const STEADY = 5;
/** A click is on a volume's skin. Its values are read this share of the camera's distance further in. */
const INTO_VOLUME = 2e-5;

/** In metres. */
const FOOT = 0.3048;

export class Tools {
  readonly prompt = element("div.prompt", { role: "status" });
  private readonly buttons = (["select", "borehole", "section", "level", "ruler"] as const).map(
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
  private readonly forms: Record<"borehole" | "section" | "level", HTMLElement>;

  constructor(
    private readonly workspace: Workspace,
    private readonly selection: Selection,
    private readonly faces: FetchedFaces[],
  ) {
    const { stage, view } = workspace;
    this.draft = new Overlay(stage, true);
    this.forms = { borehole: boreholeForm(workspace), section: lineForm(workspace), level: levelForm(workspace) };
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
    view.watch(["borehole"], () => this.showDraft());
    view.watch(["section", "level"], () => this.choose("select"));
  }

  choose(tool: Tool): void {
    this.tool = tool;
    this.points = [];
    for (const [name, each] of this.buttons) each.ariaPressed = String(name === tool);
    this.workspace.stage.canvas.classList.toggle("aiming", tool !== "select");
    this.showDraft();
  }

  /** Between the ruler's two points, without the exaggeration. */
  private measurement(): string | undefined {
    const [from, to] = this.points;
    if (this.tool !== "ruler" || !from || !to) return undefined;
    const { x, y, z } = to.clone().sub(from);
    const { catalog, frame } = this.workspace;
    const [, metresPerUnit] = frame.placement.metresPerUnit;
    const isFeet = Math.abs(metresPerUnit - FOOT) < 1e-3;
    const symbol = isFeet ? " ft" : " m";
    const unit = catalog.project.crs === null ? "" : symbol;
    const lengths = [Math.hypot(x, y, z), Math.hypot(x, z), y].map(
      (length) => quantity(Number((isFeet ? length / metresPerUnit : length).toFixed(2))) + unit,
    );
    const bearing = MathUtils.euclideanModulo(Math.round(MathUtils.radToDeg(Math.atan2(x, -z))), 360);
    return t("rulerResult", ...lengths, bearing);
  }

  /** Once a tool's pane is open, the form is there. */
  private typedPlace(): Child {
    const { tool } = this;
    if (tool !== "borehole" && tool !== "section" && tool !== "level") return null;
    return this.workspace.view.text(tool) === undefined && [element("span", t("orType")), this.forms[tool]];
  }

  private showDraft(): void {
    const { tool, points } = this;
    const dots = points.length > 0 ? [sketch("points", points, ACCENT, 6)] : [];
    const line = points.length > 1 ? [sketch("lines", segments(points), ACCENT, 2)] : [];
    this.draft.show([...dots, ...line]);
    if (tool === "select") {
      fill(this.prompt);
      return;
    }
    const finish =
      tool === "section" &&
      button(t("finish"), () => this.finishSection(), { class: "primary", disabled: points.length < 2 });
    const cancel = button(t("cancel"), () => this.choose("select"));
    const hint = element("span", this.measurement() ?? t(`${tool}Hint`));
    fill(this.prompt, hint, finish, points.length === 0 && this.typedPlace(), cancel);
  }

  private stored(): number[][] {
    return this.points.map((point) => this.workspace.frame.toRounded(point).slice(0, 2));
  }

  private click(pixel: Vector2): void {
    const { stage, layers, view, frame } = this.workspace;
    const batches = [
      ...layers.visible.flatMap((layer) => layer.pickable),
      ...this.faces.flatMap((each) => each.batches),
    ];
    const hit = pick(stage, batches, pixel);
    if (this.tool === "select") {
      const inside = hit?.at.clone().lerp(stage.camera.position.clone().divide(stage.model.scale), -INTO_VOLUME);
      this.selection.choose(hit?.feature.collection, hit?.feature.id, inside && frame.toStored(inside));
      return;
    }
    const at = hit?.at ?? ground(stage, pixel);
    if (!at) return;
    if (this.tool === "ruler" && this.points.length === 2) this.points = [];
    this.points.push(at);
    const [[x0 = 0, y0 = 0] = [], [x1 = 0, y1 = 0] = []] = this.stored();
    if (this.tool === "borehole") {
      view.showBeside({ borehole: [x0, y0] });
      this.choose("borehole");
    } else if (this.tool === "level") {
      view.set({ level: frame.toRounded(at)[2], section: undefined });
      this.choose("select");
    } else if (this.tool === "box" && this.points.length === 2) {
      view.set({ box: [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)] });
      this.choose("select");
    } else {
      this.showDraft();
    }
  }

  private finishSection(): void {
    if (this.points.length < 2) return;
    this.workspace.view.set({ section: this.stored().flat(), level: undefined });
    this.choose("select");
  }
}
