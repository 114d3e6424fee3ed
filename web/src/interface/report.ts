// The findings of an upload, grouped by code.
import type { Finding, Findings, Tally } from "../api/types";
import { button, element } from "./element";
import { language, quantity, t } from "./language";

const SEVERITIES = ["error", "warning", "info"] as const;

/** Leads to a feature. Missing where nothing was stored. */
type Show = (collection: string, id: string) => void;

function entry({ message, file, line, column, id, collection }: Finding, show?: Show): HTMLElement {
  return element(
    "li",
    element("p", message),
    file && element("code", [file, line, column].filter((part) => part !== null).join(":")),
    show && id && collection && button(t("showFeature", id), () => show(collection, id), { class: "link" }),
  );
}

function group(tally: Tally, findings: Finding[], show?: Show): HTMLElement {
  const listed = findings.filter((finding) => finding.code === tally.code);
  return element(
    "details.finding",
    { open: tally.severity === "error" },
    element(
      "summary",
      element("span.title", tally.title[language()], element("code", tally.code)),
      element("span", { class: `badge ${tally.severity}`, title: t(tally.severity) }, quantity(tally.count)),
    ),
    element(
      "ul",
      listed.map((finding) => entry(finding, show)),
    ),
    tally.count > listed.length && element("p.hint", t("unlisted", tally.count - listed.length)),
  );
}

export function report({ findings, summary }: Findings, show?: Show): HTMLElement {
  if (summary.length === 0) return element("p.banner.success", t("noFindings"));
  const bySeverity = SEVERITIES.map((severity) => summary.filter((tally) => tally.severity === severity));
  const totals = SEVERITIES.map((severity, place) => {
    const total = bySeverity[place]?.reduce((sum, tally) => sum + tally.count, 0) ?? 0;
    return element("span", { class: `badge ${total > 0 ? severity : ""}` }, `${t(severity)} ${quantity(total)}`);
  });
  return element(
    "div.report",
    element("div.row", totals),
    bySeverity.flat().map((tally) => group(tally, findings, show)),
  );
}
