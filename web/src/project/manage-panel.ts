// What a project's owner or the admin can change: visibility, reference system, owner, revisions, and its life.
import { address, change, json } from "../api/client";
import type { Revision } from "../api/types";
import { ask } from "../interface/dialog";
import { button, type Child, element, fill, form, labelled, options } from "../interface/element";
import { dateAndTime, fileSize, t } from "../interface/language";
import { failure, loading, Slot } from "../interface/status";
import { tokenField } from "../interface/token-field";
import type { ProjectContext } from "./context";

/** `reload` builds the screen anew from the address. */
export function managePanel({ catalog: { project }, signal }: ProjectContext, reload: () => void): HTMLElement {
  const path = ["projects", project.id];
  const outcome = element("div");
  const fields = element("fieldset");
  /** Goes to `next` once the change is made. By default that is the project as it then is. */
  const attempt = async (
    action: () => Promise<unknown>,
    next = new URLSearchParams({ project: project.id, tab: "manage" }).toString(),
  ) => {
    fill(outcome, loading());
    fields.disabled = true;
    try {
      await action();
      if (signal.aborted) return;
      history.replaceState(null, "", `#${next}`);
      reload();
    } catch (error) {
      fill(outcome, failure(error));
      outcome.scrollIntoView({ block: "nearest" });
      fields.disabled = false;
    }
  };
  const setting = (label: string, control: HTMLElement, action: string, patch: () => object) =>
    form(
      "setting",
      () => attempt(() => change("PATCH", address(path), patch())),
      labelled(label, control),
      element("button", action),
    );

  const visibility = element(
    "select",
    options(
      [
        ["public", t("public")],
        ["private", t("private")],
      ],
      project.visibility,
    ),
  );
  const crs = element("input", { required: true, value: project.crs ?? undefined, placeholder: "EPSG:4527" });
  const owner = element("input", { value: project.owner ?? undefined, placeholder: t("admin") });

  const restore = async (from: number) => {
    const answer = await ask(t("restoreQuestion", from), element("p", t("restoreWarning")), [["yes", t("restore")]]);
    if (answer) await attempt(() => change("POST", address([...path, "revisions"]), { from }));
  };
  const row = ({ revision, uploadedAt, uploadedBy, size }: Revision, place: number): Child =>
    element(
      "li.row.apart",
      element(
        "span",
        String(revision),
        element("span.hint", ` · ${dateAndTime(uploadedAt)} · ${uploadedBy} · ${fileSize(size)}`),
      ),
      place > 0 && button(t("restore"), () => restore(revision), { class: "link" }),
    );
  const revisionList = new Slot(signal);
  revisionList.load(async (pending) => {
    const { revisions } = await json<{ revisions: Revision[] }>(address([...path, "revisions"]), pending);
    return element("ul", { "aria-label": t("revisions") }, revisions.toReversed().map(row));
  });

  const remove = async () => {
    const name = `${project.name} (${project.id})`;
    const answer = await ask(t("deleteQuestion", name), element("p", t("deleteWarning")), [["yes", t("delete")]]);
    if (answer) await attempt(() => change("DELETE", address(path)), "/");
  };
  fill(
    fields,
    setting(t("visibility"), visibility, t("setVisibility"), () => ({ visibility: visibility.value })),
    setting(t("crs"), crs, t("setCrs"), () => ({ crs: crs.value.trim() })),
    element("p.hint", t("crsHint")),
    setting(t("owner"), owner, t("setOwner"), () => ({ owner: owner.value.trim() || null })),
    element("h3", t("revisions")),
    revisionList.element,
    element("p", button(t("delete"), remove, { class: "danger" })),
  );
  return element("div", element("p.hint", t("manageHint")), tokenField(), outcome, fields);
}
