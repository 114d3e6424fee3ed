// Moves the camera: by pointer, by keyboard, to a box, or to a saved pose.
import { type Box3, MathUtils, type PerspectiveCamera, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

import { cornersOf } from "./visible-box";

const ARROWS: Record<string, [across: number, up: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOMS: Record<string, number | undefined> = { "+": 0.85, "=": 0.85, "-": 1 / 0.85, _: 1 / 0.85 };
/** Of the view, what a fitted box may fill. The rest is for the toolbars and the axes' numbers. */
const FILL = 0.8;

export class Orbit {
  readonly controls: OrbitControls;

  constructor(
    private readonly camera: PerspectiveCamera,
    canvas: HTMLElement,
  ) {
    camera.position.set(0, 0, 1);
    this.controls = new OrbitControls(camera, canvas);
    this.controls.zoomToCursor = true;
    canvas.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event)) event.preventDefault();
    });
  }

  private press({ key, shiftKey }: KeyboardEvent): boolean {
    const [arrow, zoom, { controls }] = [ARROWS[key], ZOOMS[key], this];
    const [azimuth, polar, distance] = [controls.getAzimuthalAngle(), controls.getPolarAngle(), controls.getDistance()];
    if (arrow && shiftKey)
      this.shift(new Vector3(...arrow, 0).applyQuaternion(this.camera.quaternion).multiplyScalar(distance / 50));
    else if (arrow) this.look(azimuth + 0.1 * arrow[0], polar - 0.1 * arrow[1]);
    else if (zoom) this.look(azimuth, polar, distance * zoom);
    return Boolean(arrow ?? zoom);
  }

  /** In radians: `azimuth` 0 looks north, and `polar` 0 looks straight down. */
  look(azimuth: number, polar = this.controls.getPolarAngle(), distance = this.controls.getDistance()): void {
    const direction = new Spherical(distance, MathUtils.clamp(polar, 1e-3, Math.PI - 1e-3), azimuth);
    this.camera.position.setFromSpherical(direction).add(this.controls.target);
    this.controls.update();
  }

  shift(by: Vector3): void {
    this.controls.target.add(by);
    this.camera.position.add(by);
    this.controls.update();
  }

  /** From the present direction, as near as shows all of `box`. */
  fit(box: Box3): void {
    const center = box.getCenter(new Vector3());
    const slope = FILL * Math.tan(MathUtils.degToRad(this.camera.fov / 2));
    const toView = this.camera.quaternion.clone().invert();
    const corners = cornersOf(box).map((corner) => corner.sub(center).applyQuaternion(toView));
    // Perspective enlarges the near corners, so the middle of the picture is not that of the box.
    const reach = (axis: "x" | "y", tangent: number) => {
      const high = Math.max(...corners.map((at) => at[axis] + tangent * at.z));
      const low = Math.min(...corners.map((at) => at[axis] - tangent * at.z));
      return { middle: (high + low) / 2, distance: (high - low) / 2 / tangent };
    };
    const across = reach("x", slope * this.camera.aspect);
    const up = reach("y", slope);
    const distance = Math.max(across.distance, up.distance);
    center.add(new Vector3(across.middle, up.middle, 0).applyQuaternion(this.camera.quaternion));
    this.shift(center.sub(this.controls.target));
    this.look(this.controls.getAzimuthalAngle(), undefined, distance);
  }

  /** The target, then azimuth, polar angle and distance. */
  get pose(): number[] {
    const { controls } = this;
    const pose = [
      ...controls.target.toArray(),
      controls.getAzimuthalAngle(),
      controls.getPolarAngle(),
      controls.getDistance(),
    ];
    return pose.map((part) => Number(part.toFixed(3)));
  }

  set pose([x = 0, y = 0, z = 0, azimuth = 0, polar = 1, distance = 1]: number[]) {
    this.controls.target.set(x, y, z);
    this.look(azimuth, polar, Math.max(distance, 1e-3));
  }
}
