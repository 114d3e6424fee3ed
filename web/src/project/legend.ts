// What colours mean: swatches for a layer's rules, and scales for property fields.
import type { Coloring, DrawnFeature, LegendEntry, Rgba } from "../api/types";
import { type Child, element, fill } from "../interface/element";
import { t } from "../interface/language";
import { barOf, css } from "../scene/ramp";
import type { Layers } from "./layers";

const MOST_ENTRIES = 100;
export const MOST_CATEGORIES = 12;

export function swatch(colors: Rgba[]): HTMLElement {
  const made = element("span.swatch");
  const stops = colors.map(
    (color, place) => `${css(color)} ${(100 * place) / colors.length}% ${(100 * (place + 1)) / colors.length}%`,
  );
  if (colors.length > 0) made.style.backgroundImage = `linear-gradient(${stops.join()})`;
  return made;
}

/** A ramp's colours if values colour the feature, and else its one colour. */
export function colorsOf({ coloring, style }: DrawnFeature): Rgba[] {
  return coloring?.ramp.stops.map((stop) => stop.color) ?? [style.color];
}

/** `features` are those that the layer shows. A rule is left out if values hide its colour. */
export function legendList(entries: LegendEntry[], features: DrawnFeature[]): Child {
  if (features.length > 0 && features.every((feature) => feature.coloring)) return null;
  const styled = entries.flatMap(({ label, filter, style }) => {
    if (!style) return [];
    // These two are the service's words for a rule with no title, and not the deliverable's.
    let name = label;
    if (filter === null && label === "all") name = t("legendAll");
    if (filter === null && label === "other") name = t("legendOther");
    const textured = style.texture ? features.find((feature) => feature.style.texture === style.texture) : undefined;
    return element("li", { title: filter ?? name }, swatch([(textured?.style ?? style).color]), element("span", name));
  });
  const rest = styled.length > MOST_ENTRIES && element("li.hint", t("andMore", styled.length - MOST_ENTRIES));
  return element("ul.legend", { "aria-label": t("legend") }, styled.slice(0, MOST_ENTRIES), rest);
}

function categoryList({ categories, ramp }: Coloring): Child {
  const key = ({ color }: { color: Rgba }, place: number) => element("li", swatch([color]), categories[place]);
  const rest = categories.length - MOST_CATEGORIES;
  return element(
    "ul.legend",
    ramp.stops.slice(0, MOST_CATEGORIES).map(key),
    rest > 0 && element("li.hint", t("andMore", rest)),
  );
}

function colorBar({ ramp }: Coloring): Child {
  const { colors, ticks } = barOf(ramp);
  const bar = element("div.bar");
  const stops = colors.map(({ share, color }) => `${css(color)} ${100 * share}%`);
  bar.style.backgroundImage = `linear-gradient(to right, ${stops.join()})`;
  const marks = ticks.map(({ share, text }) => {
    const tick = element("span", text);
    tick.style.left = `${100 * share}%`;
    return tick;
  });
  return [bar, element("div.ticks", marks)];
}

function scale(coloring: Coloring): HTMLElement {
  const caption = element("figcaption", coloring.field, coloring.unit && element("span.hint", ` ${coloring.unit}`));
  return element("figure.scale", caption, coloring.categories.length > 0 ? categoryList(coloring) : colorBar(coloring));
}

/** The scales of the fields that colour what is shown. */
export function scales(layers: Layers): HTMLElement {
  const all = element("div.scales");
  layers.watch(() => fill(all, layers.colorings.map(scale)));
  return all;
}
