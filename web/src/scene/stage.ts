// The canvas, its lights and its camera. It draws only when something has changed.
import {
  AmbientLight,
  Box3,
  DirectionalLight,
  Group,
  MathUtils,
  PerspectiveCamera,
  type Plane,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { element } from "../interface/element";
import { Orbit } from "./orbit";
import { cornersOf, visibleBox } from "./visible-box";

/** In degrees, up the screen. */
const FIELD_OF_VIEW = 30;
/** A narrower canvas sees further up and down, so that a panel that opens beside it cuts nothing off. */
const LEAST_ASPECT = 1.2;

export class Stage {
  readonly canvas = element("canvas", { tabindex: 0, role: "application" });
  /** Text that follows places in the scene. */
  readonly captions = element("div.captions", { "aria-hidden": "true" });
  /** Everything that is drawn. Its scale is the vertical exaggeration. */
  readonly model = new Group();
  /** Shared by the materials of all that is clipped. */
  readonly clipping: Plane[] = [];
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly orbit = new Orbit(this.camera, this.canvas);
  readonly size = new Vector2(1, 1);
  readonly beforeDraw = new Set<() => void>();
  private readonly scene = new Scene();
  private readonly renderer: WebGLRenderer;
  private request = 0;

  /** Throws if the browser has no WebGL. `bounds` is the whole project's, unexaggerated. */
  constructor(
    readonly bounds: Box3,
    private readonly leaving: AbortSignal,
  ) {
    // The buffer is kept so that the browser's "Save image" gets the picture.
    this.renderer = new WebGLRenderer({
      canvas: this.canvas,
      antialias: true,
      alpha: true,
      preserveDrawingBuffer: true,
    });
    this.renderer.localClippingEnabled = true;
    // Delivered lights are often black or unplaced. These go with the camera, so that no side is ever dark.
    const lamp = new DirectionalLight(0xffffff, 2.2);
    lamp.position.set(-0.7, 0.65, 0.85);
    this.camera.add(lamp, lamp.target);
    this.scene.add(new AmbientLight(0xffffff, 1.4), this.camera, this.model);
    this.orbit.controls.addEventListener("change", () => this.redraw());
    this.canvas.addEventListener("webglcontextrestored", () => this.redraw());
    const observer = new ResizeObserver(() => this.resize());
    observer.observe(this.canvas);
    leaving.addEventListener("abort", () => {
      observer.disconnect();
      this.orbit.controls.dispose();
      this.renderer.dispose();
      this.renderer.forceContextLoss();
    });
  }

  resize(): void {
    this.size.set(this.canvas.clientWidth || 1, this.canvas.clientHeight || 1);
    this.renderer.setDrawingBufferSize(this.size.x, this.size.y, Math.min(devicePixelRatio, 2));
    this.camera.aspect = this.size.x / this.size.y;
    const slope = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2)) * Math.max(1, LEAST_ASPECT / this.camera.aspect);
    this.camera.fov = 2 * MathUtils.radToDeg(Math.atan(slope));
    // Resizing empties the canvas, which would flicker until the next frame.
    this.draw();
  }

  redraw(): void {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      this.draw();
    });
  }

  draw(): void {
    if (this.leaving.aborted) return;
    // The depth range hugs the model, so that thin layers do not show through each other.
    const whole = this.exaggerated(this.bounds);
    const [reach, distance] = [
      whole.getSize(new Vector3()).length() || 1,
      this.camera.position.distanceTo(whole.getCenter(new Vector3())),
    ];
    this.camera.near = Math.max(distance - reach, this.orbit.controls.getDistance() / 100);
    this.camera.far = distance + reach;
    this.camera.updateProjectionMatrix();
    this.scene.updateMatrixWorld();
    for (const step of this.beforeDraw) step();
    this.renderer.render(this.scene, this.camera);
  }

  exaggerated(box: Box3): Box3 {
    return new Box3(box.min.clone().multiply(this.model.scale), box.max.clone().multiply(this.model.scale));
  }

  /** If all of the model was in view it stays so, and otherwise the place in the middle does. */
  exaggerate(factor: number): void {
    const before = this.exaggerated(this.bounds);
    const wasWhole = cornersOf(before).every((corner) => this.isInView(corner));
    // The camera may aim above or below a thin model, and that distance must not be multiplied.
    const height = MathUtils.clamp(this.orbit.controls.target.y, before.min.y, before.max.y);
    this.orbit.shift(new Vector3(0, height * (factor / this.model.scale.y - 1), 0));
    this.model.scale.y = factor;
    if (wasWhole) this.frame(this.bounds);
    this.draw();
  }

  private isInView(world: Vector3): boolean {
    const at = this.pixel(world);
    return at !== undefined && at.equals(at.clone().clamp(new Vector2(), this.size));
  }

  /** The part of the model's box that is in view, unexaggerated. */
  get boundsInView(): Box3 {
    const { min, max } = visibleBox(this.exaggerated(this.bounds), this.camera);
    return new Box3(min.divide(this.model.scale), max.divide(this.model.scale));
  }

  /** Brings a box into view. A point has no size, so it gets some of its surroundings. */
  frame(box: Box3): void {
    const least = this.bounds.getSize(new Vector3()).length() / 20 || 1;
    const shown = this.exaggerated(box);
    this.orbit.fit(shown.getSize(new Vector3()).length() > 0 ? shown : shown.expandByScalar(least));
  }

  /** The pixel of an exaggerated position, unless it is behind the camera. */
  pixel(world: Vector3): Vector2 | undefined {
    const { x, y, z } = world.clone().project(this.camera);
    return Math.abs(z) > 1 ? undefined : new Vector2(((1 + x) / 2) * this.size.x, ((1 - y) / 2) * this.size.y);
  }

  isClipped(world: Vector3): boolean {
    return this.clipping.some((plane) => plane.distanceToPoint(world) < 0);
  }
}
