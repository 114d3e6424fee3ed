// The project's name in the masthead, and the choice of its revision.
import { address, json } from "../api/client";
import { type Child, element, fill, options } from "../interface/element";
import { t } from "../interface/language";
import type { ProjectContext } from "./context";

export function projectHeading({ catalog: { project }, signal }: ProjectContext): Child {
  const chosen = String(project.revision);
  const picker = element("select", { "aria-label": t("revision") }, options([[chosen, `${t("revision")} ${chosen}`]]));
  // Layers and features may differ between revisions, so the rest of the view is not carried over.
  picker.addEventListener("change", () =>
    location.assign(`#${new URLSearchParams({ project: project.id, revision: picker.value }).toString()}`),
  );
  json<{ revisions: { revision: number; uploadedAt: string }[] }>(
    address(["projects", project.id, "revisions"]),
    signal,
  ).then(
    ({ revisions }) => {
      const choices = revisions.map(
        ({ revision, uploadedAt }) =>
          [String(revision), `${t("revision")} ${revision} · ${uploadedAt.slice(0, 10)}`] as const,
      );
      fill(picker, options(choices.reverse(), chosen));
    },
    () => (picker.disabled = true),
  );
  return [element("h1", { title: project.description }, project.name || project.id), picker];
}
