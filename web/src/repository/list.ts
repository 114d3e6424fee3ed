// The searchable list of projects.
import { address, following, json } from "../api/client";
import type { Link, Project } from "../api/types";
import { button, element, fill } from "../interface/element";
import { quantity, t } from "../interface/language";
import { failure, note, Slot } from "../interface/status";

const COUNTS = ["models", "features", "layers"] as const;

function row(project: Project): HTMLElement {
  const { id, name, description, counts, owner, revision } = project;
  return element(
    "tr",
    element(
      "th",
      { scope: "row" },
      element("a", { href: `#project=${encodeURIComponent(id)}` }, name || id),
      project.visibility === "private" && element("span.badge.info", t("private")),
      element("p.hint", element("code", id), project.crs && element("code", project.crs), description),
    ),
    COUNTS.map((count) => element("td.number", { "data-label": t(count) }, quantity(counts[count]))),
    element("td.number", { "data-label": t("revision") }, String(revision)),
    element("td", { "data-label": t("owner") }, owner ?? t("admin")),
  );
}

async function table(words: string, signal: AbortSignal): Promise<HTMLElement> {
  const [body, foot] = [element("tbody"), element("div.more")];
  const add = async (url: URL) => {
    const page = await json<{ projects: Project[]; links: Link[] }>(url, signal);
    const next = following(url, page.links.find((link) => link.rel === "next")?.href);
    body.append(...page.projects.map(row));
    const more = () => {
      fill(foot);
      if (next) add(next).catch((error: unknown) => fill(foot, failure(error, more)));
    };
    fill(foot, next && button(t("more"), more));
  };
  await add(address(["projects"], { q: words || undefined, limit: 50 }));
  if (!body.hasChildNodes()) return note(words ? t("noMatches", words) : t("noProjects"));
  const numbers = [...COUNTS, "revision" as const].map((name) => element("th.number", t(name)));
  const head = element("thead", element("tr", element("th", t("project")), numbers, element("th", t("owner"))));
  return element("div", element("table.projects", head, body), foot);
}

export function projectList(signal: AbortSignal): { element: HTMLElement; refresh: () => void } {
  const search = element("input", { type: "search", placeholder: t("search"), "aria-label": t("search") });
  const slot = new Slot(signal);
  const refresh = () => slot.load((pending) => table(search.value.trim(), pending));
  let typing = 0;
  search.addEventListener("input", () => {
    clearTimeout(typing);
    typing = window.setTimeout(refresh, 200);
  });
  refresh();
  const title = element("div", element("h1", t("repository")), element("p.hint", t("tagline")));
  return { element: element("section.card.list", element("header", title, search), slot.element), refresh };
}
