// What the parts of the project screen share.
import type { Frame } from "../scene/frame";
import type { Stage } from "../scene/stage";
import type { Catalog } from "./catalog";
import type { Layers } from "./layers";
import type { View } from "./view";

/** There even when nothing can be drawn. */
export interface Opened {
  catalog: Catalog;
  view: View;
  /** Aborted when the user leaves the screen. */
  signal: AbortSignal;
}

export interface Scenery extends Opened {
  stage: Stage;
  frame: Frame;
}

export interface Workspace extends Scenery {
  layers: Layers;
}
