// How an upload is to be read, and the question that comes before a new revision of a project that exists.
import { address, ApiError, json, type Query } from "../api/client";
import type { Project, Revision } from "../api/types";
import { ask } from "../interface/dialog";
import { element, facts, labelled, options } from "../interface/element";
import { dateAndTime, t } from "../interface/language";

type Options = Revision["options"];

function asQuery({ crs, root, z, strict }: Options): Query {
  const given = (text: string | null | undefined) => (text?.trim() ? text.trim() : undefined);
  return { crs: given(crs), root: given(root), z: given(z), strict: strict ? "true" : undefined };
}

export class UploadOptions {
  private readonly crs = element("input", { placeholder: "EPSG:4527" });
  private readonly root = element("input", { placeholder: "project.xml" });
  private readonly z = element(
    "select",
    options([
      ["", "—"],
      ["elevation", t("elevation")],
      ["depth", t("depth")],
    ]),
  );
  private readonly strict = element("input", { type: "checkbox" });
  readonly isPrivate = element("input", { type: "checkbox" });
  readonly element = element(
    "details",
    element("summary", t("options")),
    labelled(t("crs"), this.crs),
    labelled(t("rootFile"), this.root),
    labelled(t("zAxis"), this.z),
    element("label.check", this.strict, t("strict")),
    element("label.check", this.isPrivate, t("private")),
  );

  get query(): Query {
    return asQuery({ crs: this.crs.value, root: this.root.value, z: this.z.value, strict: this.strict.checked });
  }

  /** False if the project exists and the user does not want a new revision. May take over its last options. */
  async confirm(id: string): Promise<boolean> {
    let project: Project;
    try {
      project = await json<Project>(address(["projects", id]));
    } catch (error) {
      if (error instanceof ApiError && error.status === 404) return true;
      throw error;
    }
    const { revisions } = await json<{ revisions: Revision[] }>(address(["projects", id, "revisions"]));
    const last = revisions.at(-1)?.options ?? {};
    const title = t("exists", id);
    const detail = element(
      "p",
      t("existsDetail", project.name || id, project.revision, dateAndTime(project.uploadedAt)),
    );
    if (JSON.stringify(asQuery(last)) === JSON.stringify(this.query)) {
      return (await ask(title, detail, [["own", t("newRevision")]])) !== undefined;
    }
    const listed = facts([
      [t("crs"), last.crs ?? "—"],
      [t("rootFile"), last.root ?? "—"],
      ["z", last.z ? t(last.z === "depth" ? "depth" : "elevation") : "—"],
      [t("strict"), t(last.strict ? "yes" : "no")],
    ]);
    const answer = await ask(
      title,
      [detail, element("p", t("lastOptions")), listed],
      [
        ["last", t("withLastOptions")],
        ["own", t("withOwnOptions")],
      ],
    );
    if (answer === "last") {
      this.crs.value = last.crs ?? "";
      this.root.value = last.root ?? "";
      this.z.value = last.z ?? "";
      this.strict.checked = last.strict ?? false;
      this.element.open = true;
    }
    return answer !== undefined;
  }
}
