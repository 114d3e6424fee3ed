// The form that filters by attribute and box, with the matching curl line and the features that match.
import type { Collection } from "../api/types";
import { button, element, fill, form, labelled, options } from "../interface/element";
import { t } from "../interface/language";
import { failure } from "../interface/status";
import { collectionName } from "./catalog";
import { curlLine } from "./curl";
import { COMPARISONS, fieldNames, FILTER_KEYS } from "./filter";
import { colorsOf, swatch } from "./legend";
import { featureName, type Selection } from "./selection";
import type { Tools } from "./tools";
import type { Workspace } from "./workspace";

const MOST_LISTED = 100;
const SIGNS: Record<string, string | undefined> = { "<>": "≠", "<=": "≤", ">=": "≥" };

function filterForm({ view, catalog, layers }: Workspace, tools: Tools): HTMLElement {
  const { collections, project } = catalog;
  const isShared = (own: Collection) => collections.some((other) => other !== own && other.title === own.title);
  const classes = collections.map(
    (each) => [each.id, collectionName(each) + (isShared(each) ? ` (${each.model})` : "")] as const,
  );
  const kind = element("select", options([["", t("allClasses")], ...classes]));
  const test = element(
    "select",
    options([...COMPARISONS.map((sign) => [sign, SIGNS[sign] ?? sign] as const), ["contains", t("contains")]]),
  );
  const [field, value, known] = [
    element("select"),
    element("input", { list: "known-values", autocomplete: "off" }),
    element("datalist", { id: "known-values" }),
  ];
  const limits = [0, 1, 2, 3, 4, 5].map((place) => {
    const label = t(place < 3 ? "least" : "greatest", "xyz".charAt(place % 3));
    return element("input", {
      type: "number",
      step: "any",
      "aria-label": label,
      placeholder: project.extent?.[place]?.toPrecision(10).replace(/\.?0+$/, ""),
    });
  });

  const offerFields = (chosen: string | undefined) => {
    const names = new Set(collections.filter((each) => !kind.value || each.id === kind.value).flatMap(fieldNames));
    fill(field, options([["", t("anyField")], ...Array.from(names, (name) => [name, name] as const)], chosen));
    test.disabled = value.disabled = field.value === "";
  };
  kind.addEventListener("change", () => offerFields(field.value));
  field.addEventListener("change", () => (test.disabled = value.disabled = field.value === ""));
  value.addEventListener("focus", () => {
    const values = new Set(
      layers.all.flatMap((layer) => layer.features.map((feature) => feature.properties[field.value])),
    );
    const texts = [...values]
      .filter((each) => each !== null && each !== undefined && typeof each !== "object")
      .map(String);
    fill(
      known,
      texts.slice(0, MOST_LISTED).map((text) => element("option", { value: text })),
    );
  });
  view.watch(["class", "field", "test", "value"], () => {
    [kind.value, test.value, value.value] = [
      view.text("class") ?? "",
      view.text("test") ?? "=",
      view.text("value") ?? "",
    ];
    offerFields(view.text("field"));
  });
  view.watch(["box"], () => {
    const box = view.numbers("box");
    const six = box.length === 4 ? [box[0], box[1], undefined, box[2], box[3]] : box;
    limits.forEach((input, place) => (input.value = String(six[place] ?? "")));
  });

  const apply = () => {
    // A side that is left empty is the project's own.
    const box = limits.some((input) => input.value)
      ? limits.map((input, place) => input.value || (project.extent?.[place] ?? 0))
      : undefined;
    view.set({
      class: kind.value,
      field: field.value,
      test: field.value && test.value,
      value: field.value && value.value,
      box,
    });
  };
  const clear = () => {
    for (const control of [kind, field, value, ...limits]) control.value = "";
    offerFields(undefined);
    apply();
  };
  return form(
    "filter",
    apply,
    labelled(t("featureClass"), kind),
    labelled(t("field"), field),
    element("div.condition", labelled(t("test"), test), labelled(t("value"), value), known),
    element(
      "div.row.apart",
      element("span.hint", t("box")),
      button(t("drawBox"), () => tools.choose("box"), { class: "link" }),
    ),
    element(
      "div.box",
      ["x", "y", "z"].map((axis, place) => [element("span", axis), limits[place], limits[place + 3]]),
    ),
    element("div.row", element("button.primary", t("apply")), button(t("clear"), clear)),
  );
}

function curlBlock(workspace: Workspace): HTMLElement {
  const text = element("pre", { tabindex: 0 });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text.textContent);
      copier.textContent = t("copied");
    } catch {
      // Over plain HTTP there is no clipboard, so the line is left selected for Ctrl+C.
      getSelection()?.selectAllChildren(text);
    }
  };
  const copier = button("", copy, { class: "link" });
  workspace.view.watch(FILTER_KEYS, () => ([text.textContent, copier.textContent] = [curlLine(workspace), t("copy")]));
  return element("div", element("div.row.apart", element("h3", t("curl")), copier), text);
}

function matches({ layers }: Workspace, selection: Selection): HTMLElement {
  const list = element("div");
  layers.watch(() => {
    const { visible, distinct, featureCount: count } = layers;
    const failed = visible.find((layer) => layer.state === "failed");
    const listed = distinct.flatMap((layer) => layer.features.slice(0, MOST_LISTED)).slice(0, MOST_LISTED);
    const items = listed.map((feature) => {
      const { id, collection, properties } = feature;
      const name = button(featureName(id, properties), () => selection.visit(collection, id), { class: "link" });
      return element("li.named", swatch(colorsOf(feature)), name);
    });
    const rest = count > listed.length && element("p.hint", t("andMore", count - listed.length));
    fill(list, failed && failure(failed.error), element("h3", t("shown", count)), element("ul.matches", items), rest);
  });
  return list;
}

export function filterPanel(workspace: Workspace, tools: Tools, selection: Selection): HTMLElement {
  return element("div", filterForm(workspace, tools), curlBlock(workspace), matches(workspace, selection));
}
