// The first screen: the projects, beside the form that adds one.
import { element } from "../interface/element";
import { projectList } from "./list";
import { uploadForm } from "./upload-form";

export function showRepository(main: HTMLElement, signal: AbortSignal): void {
  const list = projectList(signal);
  main.append(element("div.repository", list.element, uploadForm(list.refresh, signal)));
}
