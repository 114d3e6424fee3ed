// The first screen: the projects, beside the form that adds one and the admin's tokens.
import { element } from "../interface/element";
import { projectList } from "./list";
import { tokenCard } from "./tokens";
import { uploadForm } from "./upload-form";

export function showRepository(main: HTMLElement, signal: AbortSignal): void {
  const list = projectList(signal);
  const tokens = tokenCard(signal);
  const refresh = () => {
    list.refresh();
    tokens.refresh();
  };
  main.append(
    element("div.repository", list.element, element("div.aside", uploadForm(refresh, signal), tokens.element)),
  );
}
