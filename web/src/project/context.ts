// What the parts of the project screen share, before its layers are loaded.
import type { Frame } from "../scene/frame";
import type { Stage } from "../scene/stage";
import type { Catalog } from "./catalog";
import type { View } from "./view";

/** There even when nothing can be drawn. */
export interface ProjectContext {
  catalog: Catalog;
  view: View;
  /** Aborted when the user leaves the screen. */
  signal: AbortSignal;
}

export interface SceneContext extends ProjectContext {
  stage: Stage;
  frame: Frame;
}
