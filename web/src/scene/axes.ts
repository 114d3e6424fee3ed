// A grid under the model and a height scale beside it, numbered in the stored coordinates.
import { Vector3 } from "three";
import type { Rgba } from "../api/types";
import { t } from "../interface/language";
import type { Frame } from "./frame";
import { type Caption, Overlay } from "./overlay";
import { sketch } from "./sketch";
import type { Stage } from "./stage";

const GRID: Rgba = [0.42, 0.48, 0.56, 0.25];
const RULE: Rgba = [0.42, 0.48, 0.56, 0.8];

/** Round values from `low` to `high`, at least `least` apart. */
function ticks(low: number, high: number, least: number): number[] {
  if (!(least > 0)) return [low];
  const power = 10 ** Math.floor(Math.log10(least));
  const step = ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) =>
    Number(((first + place) * step).toPrecision(13)),
  );
}

export class Axes {
  visible = true;
  private readonly overlay: Overlay;
  private drawnFor = "";

  constructor(
    private readonly stage: Stage,
    private readonly frame: Frame,
  ) {
    this.overlay = new Overlay(stage);
    stage.beforeDraw.add(() => {
      const azimuth = stage.orbit.controls.getAzimuthalAngle();
      const sides = [
        Math.sin(azimuth) >= 0,
        Math.cos(azimuth) >= 0,
        stage.orbit.controls.getPolarAngle() > 0.25,
      ] as const;
      const state = [this.visible, stage.model.scale.y, ...sides].join();
      if (state === this.drawnFor) return;
      this.drawnFor = state;
      if (this.visible) this.draw(...sides);
      else this.overlay.show();
    });
  }

  /** The numbers stand on the two edges nearest the camera, where the model does not cover them. */
  private draw(fromEast: boolean, fromSouth: boolean, hasHeight: boolean): void {
    const { frame, stage } = this;
    const size = stage.bounds.getSize(new Vector3());
    const span = Math.max(size.x, size.z, size.y / 4) || 1;
    const { min, max } = stage.bounds.clone().expandByVector(new Vector3(span, 0, span).multiplyScalar(0.03));
    const [near, far] = [new Vector3(), new Vector3()];
    [near.x, far.x] = fromEast ? [max.x, min.x] : [min.x, max.x];
    [near.z, far.z] = fromSouth ? [max.z, min.z] : [min.z, max.z];
    near.y = far.y = min.y;
    const [grid, rules, captions] = [[] as Vector3[], [] as Vector3[], [] as Caption[]];
    const [low, high] = [
      frame.toStored(new Vector3(min.x, min.y, max.z)),
      frame.toStored(new Vector3(max.x, max.y, min.z)),
    ];

    for (const [along, name] of [
      ["x", t("east")],
      ["z", t("north")],
    ] as const) {
      const axis = (along === "x") === frame.placement.northFirst ? 1 : 0;
      const on = (edge: Vector3, position: number) => Object.assign(edge.clone(), { [along]: position });
      rules.push(near, on(near, far[along]));
      grid.push(far, on(far, near[along]));
      for (const value of ticks(
        low[axis],
        high[axis],
        span / 8 / frame.placement.metresPerUnit[along === "x" ? 0 : 1],
      )) {
        const position = frame.toScene([value, value, 0])[along];
        grid.push(on(near, position), on(far, position));
        captions.push({ at: on(near, position), from: on(far, position), text: `${value} ${name}`, className: "tick" });
      }
    }
    if (hasHeight && size.y > 0) {
      const isLeft = fromEast === fromSouth;
      const post = (height: number) => new Vector3(isLeft ? far.x : near.x, height, isLeft ? near.z : far.z);
      const outward = new Vector3(isLeft ? far.x - near.x : 0, 0, isLeft ? 0 : far.z - near.z).setLength(span * 0.012);
      rules.push(post(min.y), post(max.y));
      for (const value of ticks(low[2], high[2], size.y / 7)) {
        const at = post(frame.toScene([0, 0, value]).y);
        rules.push(at, at.clone().add(outward));
        captions.push({ at: at.clone().add(outward), from: at, text: String(value), className: "tick" });
      }
    }
    this.overlay.show([sketch("lines", grid, GRID, 0.5), sketch("lines", rules, RULE, 0.5)], captions);
  }
}
