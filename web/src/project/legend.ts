// What colours mean: swatches for a layer's rules, and scales for property fields.
import type { Coloring, LegendEntry, Rgba } from "../api/types";
import { element, fill } from "../interface/element";
import { quantity, t } from "../interface/language";
import type { Layers } from "./layers";

const MOST_ENTRIES = 100;
const MOST_SCALES = 3;
const MOST_TICKS = 6;

function css([r, g, b]: Rgba): string {
  return `rgb(${[r, g, b].map((part) => Math.round(255 * part)).join(" ")})`;
}

function bands(colors: Rgba[], direction: string): string {
  const stops = colors.map(
    (color, place) => `${css(color)} ${(100 * place) / colors.length}% ${(100 * (place + 1)) / colors.length}%`,
  );
  return `linear-gradient(to ${direction}, ${stops.join()})`;
}

export function swatch(colors: Rgba[]): HTMLElement {
  const made = element("span.swatch");
  if (colors.length > 0) made.style.backgroundImage = bands(colors, "bottom");
  return made;
}

export function legendList(entries: LegendEntry[]): HTMLElement {
  const styled = entries.flatMap(({ label, filter, style }) => {
    // These two are the service's words for a rule with no title, and not the deliverable's.
    const name =
      filter === null && label === "all"
        ? t("legendAll")
        : filter === null && label === "other"
          ? t("legendOther")
          : label;
    return style ? element("li", { title: filter ?? name }, swatch([style.color]), element("span", name)) : [];
  });
  const rest = styled.length > MOST_ENTRIES && element("li.hint", t("andMore", styled.length - MOST_ENTRIES));
  return element("ul.legend", { "aria-label": t("legend") }, styled.slice(0, MOST_ENTRIES), rest);
}

/** Stops stand evenly and carry their own values, which keeps a ramp legible whose values bunch at one end. */
function scale({ field, unit, ramp: { stops, smooth } }: Coloring): HTMLElement {
  const [bar, colors] = [element("div.bar"), stops.map((stop) => stop.color)];
  const blends = smooth && stops.length > 1;
  bar.style.backgroundImage = blends ? `linear-gradient(to right, ${colors.map(css).join()})` : bands(colors, "right");
  const steps = blends ? stops.length - 1 : stops.length;
  const stride = Math.ceil(steps / (MOST_TICKS - 1));
  const ticks = stops.flatMap(({ value }, place) => {
    const isLast = place === stops.length - 1;
    // The first class of a stepped ramp has no lower end.
    if (value < -1e300 || !(isLast || (place % stride === 0 && place + stride < stops.length))) return [];
    const tick = element("span", quantity(value));
    tick.style.left = `${(100 * place) / steps}%`;
    return tick;
  });
  return element(
    "figure.scale",
    element("figcaption", field, unit && element("span.hint", ` ${unit}`)),
    bar,
    element("div.ticks", ticks),
  );
}

/** The scales of the fields that colour what is shown. */
export function scales(layers: Layers): HTMLElement {
  const all = element("div.scales");
  layers.watch(() => {
    const colorings = layers.visible.flatMap(
      (layer) => layer.features.find((feature) => feature.coloring)?.coloring ?? [],
    );
    const distinct = [...new Map(colorings.map((each) => [JSON.stringify([each.field, each.ramp]), each])).values()];
    fill(all, distinct.slice(-MOST_SCALES).map(scale));
  });
  return all;
}
