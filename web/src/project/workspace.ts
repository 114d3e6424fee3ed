// What the parts of the project screen share, once it has a scene with layers.
import type { SceneContext } from "./context";
import type { Layers } from "./layers";

export interface Workspace extends SceneContext {
  layers: Layers;
}
