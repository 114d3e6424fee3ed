// The projects, as a map and a list, searched by words and by area.
import { address, following, json, type Query } from "../api/client";
import type { Link, Project } from "../api/types";
import { button, element, fill } from "../interface/element";
import { dateAndTime, fileSize, quantity, t } from "../interface/language";
import { failure, note, Slot } from "../interface/status";
import type { ProjectMap } from "./map";

const ROWS_AT_ONCE = 50;
const MOST_ON_MAP = 1000;
const TYPING_PAUSE_MS = 200;

const COLUMNS: [
  name: "date" | "agency" | "size" | "features" | "crs",
  value: (project: Project) => string,
  isNumber?: true,
][] = [
  ["date", (project) => dateAndTime(project.uploadedAt)],
  ["agency", (project) => project.owner ?? t("admin")],
  ["size", (project) => fileSize(project.size), true],
  ["features", (project) => quantity(project.counts.features), true],
  ["crs", (project) => project.crs ?? t("local")],
];

interface Page {
  projects: Project[];
  links: Link[];
}

function row(project: Project): HTMLElement {
  const { id, name, description, revision, dialect } = project;
  return element(
    "tr",
    element(
      "th",
      { scope: "row" },
      element("a", { href: `#project=${encodeURIComponent(id)}` }, name || id),
      project.visibility === "private" && element("span.badge.info", t("private")),
      element(
        "p.hint",
        element("code", id),
        `${t("revision")} ${revision} · Geo3DML ${dialect}`,
        description && ` · ${description}`,
      ),
    ),
    COLUMNS.map(([column, value, isNumber]) =>
      element("td", { "data-label": t(column), class: isNumber ? "number" : column }, value(project)),
    ),
  );
}

/** Rows come from the page at hand, and then from the pages after it. */
function table(first: Page, firstUrl: URL, signal: AbortSignal): HTMLElement {
  const body = element("tbody");
  const foot = element("div.more");
  const waiting: Project[] = [];
  let next: URL | undefined;
  const take = (page: Page, url: URL) => {
    waiting.push(...page.projects);
    next = following(url, page.links.find((link) => link.rel === "next")?.href);
  };
  const more = async () => {
    fill(foot);
    try {
      if (waiting.length === 0 && next) take(await json<Page>(next, signal), next);
      body.append(...waiting.splice(0, ROWS_AT_ONCE).map(row));
      fill(foot, (waiting.length > 0 || next !== undefined) && button(t("more"), more));
    } catch (error) {
      fill(foot, failure(error, more));
    }
  };
  take(first, firstUrl);
  void more();
  const names = COLUMNS.map(([column, , isNumber]) => element("th", { class: isNumber && "number" }, t(column)));
  const head = element("thead", element("tr", element("th", t("project")), names));
  return element("div", element("table.projects", head, body), foot);
}

export function projectList(signal: AbortSignal): { element: HTMLElement; refresh: () => void } {
  const search = element("input", { type: "search", placeholder: t("search"), "aria-label": t("search") });
  const byArea = element("input", { type: "checkbox" });
  const canvas = element("div.map", { tabindex: 0, role: "region", "aria-label": t("map") });
  const remark = element("span.hint");
  const slot = new Slot(signal);
  let map: ProjectMap | undefined;
  let found: Project[] = [];

  const refresh = () =>
    slot.load(async (pending) => {
      const words = search.value.trim();
      const query: Query = { q: words || undefined, bbox: byArea.checked ? map?.area.join() : undefined };
      const url = address(["projects"], { ...query, limit: MOST_ON_MAP });
      const page = await json<Page>(url, pending);
      found = page.projects;
      map?.show(found, words !== "" && !byArea.checked);
      const unplaced = found.filter((project) => !project.footprint).length;
      const hasMore = page.links.some((link) => link.rel === "next");
      fill(remark, hasMore && t("manyOnMap", MOST_ON_MAP), " ", unplaced > 0 && t("unplaced", unplaced));
      if (found.length > 0) return table(page, url, pending);
      if (words) return note(t("noMatches", words));
      return note(t(byArea.checked ? "noneInMap" : "noProjects"));
    });
  let typing = 0;
  search.addEventListener("input", () => {
    clearTimeout(typing);
    typing = window.setTimeout(refresh, TYPING_PAUSE_MS);
  });
  byArea.addEventListener("change", refresh);
  refresh();
  // The list does not wait for the map's library.
  import("./map").then(
    ({ ProjectMap }) => {
      if (signal.aborted) return;
      map = new ProjectMap(canvas, () => byArea.checked && refresh(), signal);
      map.show(found, false);
    },
    (error: unknown) => fill(canvas, failure(error)),
  );

  const title = element("div", element("h1", t("repository")), element("p.hint", t("tagline")));
  const underMap = element("div.row.apart", element("label.check", byArea, t("onlyInMap")), remark);
  return {
    element: element("section.card.list", element("header", title, search), canvas, underMap, slot.element),
    refresh,
  };
}
