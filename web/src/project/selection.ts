// Which feature is selected, and whether the camera should go to it.
import type { Properties, Xyz } from "../api/types";
import type { ProjectContext } from "./context";

export function featureName(id: string, properties: Properties): string {
  return typeof properties.gml_name === "string" && properties.gml_name.trim() ? properties.gml_name : id;
}

export class Selection {
  /** A link to a feature that says nothing of the camera leads to the feature. */
  wantsCamera: boolean;

  constructor(private readonly context: ProjectContext) {
    this.wantsCamera = context.view.text("camera") === undefined;
  }

  /** With no arguments, selects nothing. `point` is where it was clicked, if its values there are wanted. */
  choose(collection?: string, feature?: string, point?: Xyz): void {
    this.wantsCamera = false;
    this.context.view.showBeside({ collection, feature, point });
  }

  /** Selects it and goes there, even if it is selected already. */
  visit(collection: string, feature: string): void {
    this.choose();
    this.wantsCamera = true;
    this.context.view.set({ collection, feature });
  }
}
