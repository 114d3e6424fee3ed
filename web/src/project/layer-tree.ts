// Maps and their layers as a tree, each layer with its visibility, opacity, colouring and legend.
import { json } from "../api/client";
import type { LegendEntry, Rgba } from "../api/types";
import { button, type Child, element, fill, labelled } from "../interface/element";
import { quantity, t } from "../interface/language";
import { failure, note, Slot } from "../interface/status";
import type { Layer } from "./layer";
import { ON_AT_START } from "./layers";
import { colorsOf, legendList, swatch } from "./legend";
import { valueControls } from "./value-controls";
import type { Workspace } from "./workspace";

/** With more maps than this they start folded. */
const MOST_UNFOLDED = 8;

/** A row that unfolds. Not `details`, whose summary may not hold a checkbox. */
function branch(name: string, check: HTMLElement, label: Child, isOpen: boolean, content: () => Child): HTMLElement {
  const body = element("div.body");
  const unfold = (open: boolean) => {
    body.hidden = !open;
    toggle.ariaExpanded = String(open);
    if (open && !body.hasChildNodes()) fill(body, content());
  };
  const toggle = button(label, () => unfold(toggle.ariaExpanded !== "true"), { class: "fold", title: name });
  unfold(isOpen);
  return element("li", element("div.line", check, toggle), body);
}

function checkbox({ layers }: Workspace, name: string, members: Layer[]): HTMLElement {
  const box = element("input", { type: "checkbox", "aria-label": t("showLayer", name) });
  box.addEventListener("change", () => layers.show(members, box.checked));
  layers.watch(() => {
    box.checked = members.every((layer) => layer.visible);
    box.indeterminate = !box.checked && members.some((layer) => layer.visible);
  });
  return box;
}

function someColors(layer: Layer): Rgba[] {
  const colors = layer.features.slice(0, 50).flatMap(colorsOf);
  return [...new Map(colors.map((color) => [color.join(), color])).values()].slice(0, 5);
}

function legendOf({ catalog, layers, signal }: Workspace, layer: Layer): Child {
  const { path } = layer.source;
  if (path[0] !== "layers") return null;
  const slot = new Slot(signal);
  slot.load(async (pending) => {
    const { legend } = await json<{ legend: LegendEntry[] }>(catalog.url(path), pending);
    const list = element("div");
    let shownFor: unknown;
    layers.watch(() => {
      if (shownFor !== layer.features) fill(list, legendList(legend, layer.features));
      shownFor = layer.features;
    });
    return list;
  });
  return slot.element;
}

function settings(workspace: Workspace, layer: Layer): Child {
  const { view, stage } = workspace;
  const { position } = layer.source;
  const opacity = element("input", { type: "range", min: 0.1, max: 1, step: 0.05, value: layer.opacity });
  opacity.addEventListener("input", () =>
    view.setOfLayer("opacity", position, opacity.value === "1" ? undefined : opacity.value),
  );
  const zoom = button(t("zoomTo"), () => layer.bounds.isEmpty() || stage.frame(layer.bounds), { class: "link" });
  return [
    legendOf(workspace, layer),
    valueControls(workspace, layer),
    element("div.row", labelled(t("opacity"), opacity), zoom),
  ];
}

function layerBranch(workspace: Workspace, layer: Layer, isOpen: boolean): HTMLElement {
  const [{ layers }, { name, collection }] = [workspace, layer.source];
  const [colors, count, state] = [element("span"), element("span.count"), element("div.state")];
  let shown = "";
  layers.watch(() => {
    const now = [layer.state, layer.visible, layer.count, layer.features.length].join();
    if (now === shown) return;
    shown = now;
    const isPart = layer.state !== "waiting" && layer.count !== collection.count;
    fill(colors, swatch(someColors(layer)));
    count.textContent = `${isPart ? `${quantity(layer.count)} / ` : ""}${quantity(collection.count)}`;
    count.classList.toggle("loading", layer.state === "loading");
    fill(state, layer.state === "failed" && failure(layer.error, () => layers.retry(layer)));
  });
  const made = branch(
    name,
    checkbox(workspace, name, [layer]),
    [colors, element("span.name", name), count],
    isOpen,
    () => settings(workspace, layer),
  );
  made.append(state);
  return made;
}

export function layerTree(workspace: Workspace): HTMLElement {
  const { layers, catalog } = workspace;
  const groups = catalog.groups.map(({ name, sources }) => {
    const members = sources.flatMap((source) => layers.all[source.position] ?? []);
    // One legend stands open, to show that each layer has one.
    const content = () =>
      element(
        "ul",
        members.map((layer) => layerBranch(workspace, layer, layer === layers.all[0])),
      );
    return branch(
      name,
      checkbox(workspace, name, members),
      element("strong.name", name),
      catalog.groups.length <= MOST_UNFOLDED,
      content,
    );
  });
  const all = (phrase: "showAll" | "hideAll") =>
    button(t(phrase), () => layers.show(layers.all, phrase === "showAll"), { class: "link" });
  return element(
    "div",
    element("div.row.end", all("showAll"), all("hideAll")),
    layers.all.length > ON_AT_START && note(t("manyLayers", ON_AT_START)),
    element("ul.tree", groups),
  );
}
