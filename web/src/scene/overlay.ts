// Something drawn beside the layers and replaced as a whole, with any text that goes with it.
import { type Plane, Vector2, type Vector3 } from "three";
import { element } from "../interface/element";
import { Batch } from "./batch";
import type { Part } from "./glb";
import type { Stage } from "./stage";

const LINE_HEIGHT = 14;

export interface Caption {
  at: Vector3;
  text: string;
  className: string;
  /** The text stands on the far side of `at` from this. Without it, it stands above. */
  from?: Vector3;
}

export class Overlay {
  batches: Batch[] = [];
  private captions: (Caption & { node: HTMLElement; width: number })[] = [];

  /** What is `inFront` shows through the model. `clipping` are the planes that cut it, if any do. */
  constructor(
    private readonly stage: Stage,
    private readonly inFront = false,
    private readonly clipping: Plane[] = [],
  ) {
    stage.beforeDraw.add(() => this.placeCaptions());
  }

  show(parts: Part[] = [], captions: Caption[] = []): void {
    for (const batch of this.batches) batch.dispose();
    for (const { node } of this.captions) node.remove();
    this.batches = Batch.of(parts, 1, this.clipping);
    for (const [place, { object }] of this.batches.entries()) {
      if (this.inFront) {
        object.material.setValues({ depthTest: false, transparent: true });
        object.renderOrder += 10 + place / this.batches.length;
      }
      this.stage.model.add(object);
    }
    // Widths are estimated, since measuring would lay the page out again for each.
    this.captions = captions.map((each) => ({
      ...each,
      node: element("span", { class: each.className }, each.text),
      width: 6.5 * each.text.length + 8,
    }));
    this.stage.captions.append(...this.captions.map(({ node }) => node));
    this.placeCaptions();
    this.stage.redraw();
  }

  /** Of two that overlap, the earlier is kept. */
  private placeCaptions(): void {
    const [{ stage }, placed] = [this, [] as { middle: Vector2; width: number }[]];
    const pixel = (at: Vector3) => stage.pixel(at.clone().multiply(stage.model.scale));
    for (const { at, from, node, width } of this.captions) {
      const [anchor, behind] = [pixel(at), from && pixel(from)];
      node.hidden = true;
      if (!anchor) continue;
      const away = behind ? anchor.clone().sub(behind).setLength(1.4).clampScalar(-1, 1) : new Vector2(0, -1.5);
      const middle = anchor.add(away.multiply(new Vector2(width / 2, LINE_HEIGHT * 0.7)));
      const overlaps = (other: (typeof placed)[number]) =>
        Math.abs(other.middle.y - middle.y) < LINE_HEIGHT &&
        2 * Math.abs(other.middle.x - middle.x) < width + other.width;
      if (Math.abs(2 * middle.x - stage.size.x) > stage.size.x - width + 8 || placed.some(overlaps)) continue;
      placed.push({ middle, width });
      node.hidden = false;
      Object.assign(node.style, { left: `${middle.x}px`, top: `${middle.y}px` });
    }
  }
}
