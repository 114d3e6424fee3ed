// The colours of a property field's values, and the marks of its colour bar.
import type { Ramp, Rgba } from "../api/types";
import { language } from "../interface/language";

const MOST_TICKS = 5;
/** The first class of a stepped ramp has no lower end, and starts below this. */
const NO_LIMIT = -1e300;

export function css([r, g, b]: Rgba): string {
  return `rgb(${[r, g, b].map((part) => Math.round(255 * part)).join(" ")})`;
}

/** A value beyond the stops has the colour of the nearest. */
export function colorAt({ stops, smooth }: Ramp, value: number): Rgba {
  const next = stops.findIndex((stop) => stop.value > value);
  const above = stops[next];
  const below = next === -1 ? stops.at(-1) : stops[next - 1];
  if (!below || !above || !smooth) return (below ?? above)?.color ?? [0, 0, 0, 0];
  const share = (value - below.value) / (above.value - below.value);
  const blend = (channel: 0 | 1 | 2) => below.color[channel] + share * (above.color[channel] - below.color[channel]);
  return [blend(0), blend(1), blend(2), 1];
}

/** Shares run from 0 at the bar's left end to 1 at its right. */
export interface Bar {
  colors: { share: number; color: Rgba }[];
  ticks: { share: number; text: string }[];
}

/** Short, with the digits that tell it from its neighbours. */
function tickText(value: number, span: number): string {
  const size = Math.abs(value);
  if (size >= 1e6 || (size > 0 && size < 1e-3)) return value.toExponential(1);
  const maximumFractionDigits = Math.min(6, Math.max(0, 2 - Math.floor(Math.log10(span || size || 1))));
  return value.toLocaleString(language(), { maximumFractionDigits, useGrouping: false });
}

/** Stops stand evenly and carry their own values, which keeps a ramp legible whose values bunch at one end. */
export function barOf({ stops, smooth }: Ramp): Bar {
  const blends = smooth && stops.length > 1;
  const steps = blends ? stops.length - 1 : stops.length;
  const stride = Math.ceil(steps / (MOST_TICKS - 1));
  const values = stops.map((stop) => stop.value).filter((value) => value > NO_LIMIT);
  const span = Math.max(...values) - Math.min(...values);
  const bar: Bar = { colors: [], ticks: [] };
  for (const [place, { value, color }] of stops.entries()) {
    const share = place / steps;
    bar.colors.push({ share, color });
    if (!blends) bar.colors.push({ share: (place + 1) / steps, color });
    const isMarked = place === stops.length - 1 || (place % stride === 0 && place + stride < stops.length);
    if (isMarked && value > NO_LIMIT) bar.ticks.push({ share, text: tickText(value, span) });
  }
  return bar;
}
