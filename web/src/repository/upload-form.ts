// The form that uploads or validates a deliverable, and shows what came of it.
import { ApiError } from "../api/client";
import { type NamedFile, type Submission, upload, validate } from "../api/upload";
import { button, type Child, element, fill, form, labelled } from "../interface/element";
import { language, t } from "../interface/language";
import { report } from "../interface/report";
import { failure } from "../interface/status";
import { tokenField } from "../interface/token-field";
import { dropZone } from "./drop-zone";
import { UploadOptions } from "./upload-options";

/** Outlives the form, so that a report is still there after a look at the scene or a change of language. */
const kept: { files: NamedFile[]; outcome?: () => Child } = { files: [] };

function verdict(isGood: boolean, ...content: Child[]): HTMLElement {
  return element(
    "div",
    { class: `banner ${isGood ? "success" : "error"}`, role: isGood ? "status" : "alert" },
    content,
  );
}

async function store(id: string, submission: Submission): Promise<() => Child> {
  const project = await upload(id, submission);
  const link = (more = {}) => `#${new URLSearchParams({ project: project.id, ...more }).toString()}`;
  return () => [
    verdict(
      true,
      element("span", t(project.unchanged ? "unchanged" : "stored", project.revision, project.id)),
      element("a.primary", { href: link() }, t("open")),
    ),
    report(project, (collection, feature) => location.assign(link({ collection, feature, tab: "report" }))),
  ];
}

async function check(submission: Submission): Promise<() => Child> {
  const found = await validate(submission);
  return () => [verdict(found.valid, t(found.valid ? "valid" : "invalid")), report(found)];
}

function refusal(error: unknown): () => Child {
  const { findings, summary } = error instanceof ApiError ? error.problem : {};
  return () => (findings && summary ? [verdict(false, t("refused")), report({ findings, summary })] : failure(error));
}

export function uploadForm(onChange: () => void, signal: AbortSignal): HTMLElement {
  const id = element("input", { placeholder: t("projectIdHint"), maxlength: 200 });
  const options = new UploadOptions();
  const outcome = element("div.outcome", kept.outcome?.());
  const fields = element("fieldset");
  const token = tokenField();

  const submit = async (isStored: boolean) => {
    if (kept.files.length === 0) {
      fill(outcome, verdict(false, t("noFiles")));
      return;
    }
    try {
      if (isStored && id.value.trim() && !(await options.confirm(id.value.trim()))) return;
    } catch (error) {
      fill(outcome, failure(error));
      return;
    }
    const cancelling = new AbortController();
    const bar = element("progress", { "aria-label": t("upload") });
    const phase = element("span");
    const cancel = button(t("cancel"), () => cancelling.abort());
    const submission: Submission = {
      files: kept.files,
      signal: cancelling.signal,
      query: {
        ...options.query,
        lang: language(),
        visibility: isStored && options.isPrivate.checked ? "private" : undefined,
      },
      onProgress(name, share) {
        phase.textContent = t(name);
        // Once the service has the bytes, it stores them whatever the page does.
        cancel.hidden = isStored && name === "checking";
        if (share === undefined) bar.removeAttribute("value");
        else bar.value = share;
      },
    };
    submission.onProgress("sending", 0);
    fill(outcome, element("div.row.progress", { role: "status" }, phase, bar, cancel));
    fields.disabled = true;
    const result = await (isStored ? store(id.value.trim(), submission) : check(submission)).catch(refusal);
    kept.outcome = cancelling.signal.aborted ? undefined : result;
    fields.disabled = false;
    fill(outcome, kept.outcome?.());
    outcome.firstElementChild?.scrollIntoView({ block: "nearest" });
    if (isStored) onChange();
  };

  const whole = form("upload", () => submit(true), fields);
  token.addEventListener("change", onChange);
  fill(
    fields,
    dropZone(kept, signal),
    token,
    labelled(t("projectId"), id),
    options.element,
    element(
      "div.row",
      element("button.primary", t("upload")),
      button(t("validate"), () => whole.reportValidity() && submit(false)),
    ),
  );
  return element("section.card", element("h2", t("uploadTitle")), whole, outcome);
}
