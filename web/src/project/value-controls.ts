// A layer's choice of a property field, and of the values that are shown alone.
import { type Child, element, fill, labelled, options } from "../interface/element";
import { t } from "../interface/language";
import type { Layer } from "./layer";
import type { Workspace } from "./workspace";

/** Stands for an end of the range that is left open. */
const UNLIMITED = 1e300;

function numberRange(layer: Layer, choose: (range?: string) => void): Child {
  const whole = layer.source.collection.propertyFields.find(({ name }) => name === layer.coloring?.field)?.range;
  const end = (place: 0 | 1) => {
    const chosen = layer.valueRange?.[place] ?? UNLIMITED;
    const placeholder = whole?.[place] === undefined ? undefined : Number(whole[place].toPrecision(4));
    return element("input", {
      type: "number",
      step: "any",
      placeholder,
      value: Math.abs(chosen) < UNLIMITED && chosen,
    });
  };
  const low = end(0);
  const high = end(1);
  const apply = () => {
    const ends = [low.value ? low.valueAsNumber : -UNLIMITED, high.value ? high.valueAsNumber : UNLIMITED];
    choose(low.value || high.value ? ends.sort((a, b) => a - b).join() : undefined);
  };
  low.addEventListener("change", apply);
  high.addEventListener("change", apply);
  return element("div.values", labelled(t("valuesFrom"), low), labelled(t("valuesTo"), high));
}

function categoryChoice(layer: Layer, categories: string[], choose: (range?: string) => void): Child {
  const choices = categories.map((name, place) => [`${place},${place}`, name] as const);
  const select = element("select", options([["", t("allClasses")], ...choices], layer.valueRange?.join()));
  select.addEventListener("change", () => choose(select.value || undefined));
  return labelled(t("onlyCategory"), select);
}

export function valueControls({ view, layers }: Workspace, layer: Layer): Child {
  const { position, collection } = layer.source;
  if (collection.propertyFields.length === 0) return null;
  const fields = collection.propertyFields.map(({ name }) => [name, name] as const);
  const field = element("select", options([["", t("ownColors")], ...fields], view.ofLayer("color", position)));
  field.addEventListener("change", () => {
    view.setOfLayer("values", position, undefined);
    view.setOfLayer("color", position, field.value || undefined);
  });
  // A range is of one field, so the layer is then coloured by that.
  const choose = (range?: string) => {
    field.value = layer.coloring?.field ?? field.value;
    view.setOfLayer("values", position, range);
    view.setOfLayer("color", position, field.value || undefined);
  };

  const range = element("div");
  let shownFor: string | undefined;
  layers.watch(() => {
    const { coloring, state, valueRange } = layer;
    const wanted = layer.isValuedVolume ? coloring?.field : undefined;
    if (state !== "ready" || (wanted === shownFor && (wanted !== undefined || !valueRange))) return;
    shownFor = wanted;
    if (wanted === undefined && !valueRange) fill(range);
    else if (coloring?.categories.length) fill(range, categoryChoice(layer, coloring.categories, choose));
    else fill(range, numberRange(layer, choose));
  });
  return [labelled(t("colorBy"), field), range];
}
