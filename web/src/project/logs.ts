// The delivered boreholes: their list, and the log of one beside the scene.
import { following, json } from "../api/client";
import type { BoreholeLog, Link, LogSummary } from "../api/types";
import { button, type Child, element } from "../interface/element";
import { quantity, t } from "../interface/language";
import { note, Slot } from "../interface/status";
import { Overlay } from "../scene/overlay";
import { ACCENT, segments, sketch } from "../scene/sketch";
import type { ProjectContext } from "./context";
import { drawing } from "./drawing";
import { layerColors, scope, SCOPE_KEYS } from "./scope";
import { Sheet } from "./sheet";
import type { Workspace } from "./workspace";

export interface LogPage {
  logs: LogSummary[];
  links: Link[];
}

/** A page of the list, with a button that adds the next. */
async function listFrom(context: ProjectContext, url: URL, signal: AbortSignal): Promise<Child> {
  const { logs, links } = await json<LogPage>(url, signal);
  if (logs.length === 0) return note(t("noLogs"));
  const items = logs.map(({ id, name, z, bottom }) =>
    element(
      "li.row.apart",
      button(name, () => context.view.showBeside({ log: id }), { class: "link" }),
      element("span.hint", `${quantity(z)} … ${quantity(bottom)}`),
    ),
  );
  const next = following(url, links.find((link) => link.rel === "next")?.href);
  const rest = new Slot(signal);
  if (next) rest.element.append(button(t("more"), () => rest.load((pending) => listFrom(context, next, pending))));
  return [element("ul", items), rest.element];
}

export function logPanel(context: ProjectContext): HTMLElement {
  const search = element("input.search", {
    type: "search",
    placeholder: t("searchLogs"),
    "aria-label": t("searchLogs"),
  });
  const slot = new Slot(context.signal);
  const refresh = () =>
    slot.load((pending) =>
      listFrom(context, context.catalog.url(["logs"], { q: search.value.trim() || undefined }), pending),
    );
  search.addEventListener("input", refresh);
  refresh();
  return element("div", search, slot.element);
}

export function logCard(workspace: Workspace): HTMLElement {
  const { view, catalog, stage, frame, signal } = workspace;
  const compares = element("input", { type: "checkbox", checked: view.text("prediction") !== undefined });
  compares.addEventListener("change", () => view.set({ prediction: compares.checked ? "on" : undefined }));
  const controls = element("label.check.place", compares, t("prediction"));
  const sheet = new Sheet("side wide", t("log"), signal, () => view.set({ log: undefined }), controls);
  const mark = new Overlay(stage, true);

  view.watch(["log", "prediction", ...SCOPE_KEYS], () => {
    const id = view.text("log");
    mark.show();
    if (id === undefined) {
      sheet.close();
      return;
    }
    sheet.open(async (pending) => {
      const log = await json<BoreholeLog>(catalog.url(["logs", id]), pending);
      const trace = log.trace.map((point) => frame.toScene(point));
      const caption = trace.slice(0, 1).map((at) => ({ at, text: log.name, className: "annotation" }));
      const line = trace.length > 1 ? [sketch("lines", segments(trace), ACCENT, 3)] : [];
      mark.show([...line, sketch("points", trace.slice(0, 1), ACCENT, 8)], caption);
      sheet.title.textContent = log.name;
      const query = compares.checked ? { prediction: "true", ...scope(workspace) } : layerColors(workspace);
      const url = catalog.url(["logs", id], query);
      return drawing({ url, name: t("log"), fileName: `${catalog.project.id}-${id}`, hasCsv: true }, pending);
    });
  });
  return sheet.element;
}
