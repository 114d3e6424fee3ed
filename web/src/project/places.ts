// The forms in which a borehole, a section's line or a level is typed. Positions may be in degrees.
import { json } from "../api/client";
import type { Borehole, Xy } from "../api/types";
import { element, form } from "../interface/element";
import { t } from "../interface/language";
import type { ProjectContext } from "./context";

const SEXAGESIMAL =
  /^(-?)([\d.]+)\s*(?:[°度]\s*(?:([\d.]+)\s*['′分]\s*(?:([\d.]+)\s*(?:["″秒]|'')?)?)?)?\s*([NSEW]?)$/i;

interface Coordinate {
  value: number;
  /** Whether a sign or a letter says that it is in degrees. */
  isAngle: boolean;
  isLatitude: boolean;
}

/** A number, or degrees, minutes and seconds. Throws if it is neither. */
function coordinate(typed: string): Coordinate {
  const text = typed.trim().replace("−", "-");
  if (text !== "" && Number.isFinite(Number(text))) return { value: Number(text), isAngle: false, isLatitude: false };
  const [, minus, degrees, minutes = "0", seconds = "0", side = ""] = SEXAGESIMAL.exec(text) ?? [];
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  if (!Number.isFinite(size)) throw new Error(t("badCoordinates"));
  return { value: minus || /[SW]/i.test(side) ? -size : size, isAngle: true, isLatitude: /[NS]/i.test(side) };
}

/** In a project that has a system, numbers that can be degrees are a longitude and a latitude. */
async function stored({ catalog, signal }: ProjectContext, texts: string[]): Promise<Xy> {
  const pair = texts.map(coordinate);
  if (pair[0]?.isLatitude) pair.reverse();
  const [x = 0, y = 0] = pair.map((each) => each.value);
  const isAngle = pair.some((each) => each.isAngle);
  if (catalog.project.crs === null && isAngle) throw new Error(t("noDegrees"));
  const mayBeDegrees = Math.abs(x) <= 180 && Math.abs(y) <= 90;
  if (isAngle && !mayBeDegrees) throw new Error(t("badCoordinates"));
  if (catalog.project.crs === null || !mayBeDegrees) return [x, y];
  // A borehole through nothing says where it is.
  const hole = await json<Borehole>(catalog.url(["borehole"], { x, y, filter: "false" }), signal);
  const decimals = Math.abs(hole.x) <= 360 && Math.abs(hole.y) <= 360 ? 7 : 2;
  return [Number(hole.x.toFixed(decimals)), Number(hole.y.toFixed(decimals))];
}

/** What `submit` throws is shown at the first input. */
function placeForm(inputs: HTMLInputElement[], action: string, submit: () => Promise<void>): HTMLElement {
  const refuse = (error: unknown) => {
    inputs[0]?.setCustomValidity(error instanceof Error ? error.message : String(error));
    inputs[0]?.reportValidity();
  };
  const made = form("place", () => submit().catch(refuse), inputs, element("button", action));
  made.addEventListener("input", () => inputs[0]?.setCustomValidity(""));
  return made;
}

export function boreholeForm(context: ProjectContext): HTMLElement {
  const { view, catalog } = context;
  const hasSystem = catalog.project.crs !== null;
  const inputs = [
    element("input", { required: true, "aria-label": "x", placeholder: hasSystem ? t("xOrLongitude") : "x" }),
    element("input", { required: true, "aria-label": "y", placeholder: hasSystem ? t("yOrLatitude") : "y" }),
  ];
  view.watch(["borehole"], () => {
    for (const [place, input] of inputs.entries()) input.value = String(view.numbers("borehole")[place] ?? "");
  });
  return placeForm(inputs, t("drill"), async () => {
    const borehole = await stored(
      context,
      inputs.map((input) => input.value),
    );
    view.showBeside({ borehole });
  });
}

export function lineForm(context: ProjectContext): HTMLElement {
  const { view } = context;
  const input = element("input.long", { required: true, "aria-label": t("line"), placeholder: t("line") });
  view.watch(["section"], () => (input.value = view.numbers("section").join(", ")));
  return placeForm([input], t("cut"), async () => {
    // Spaces may stand inside an angle, but between plain numbers they separate.
    const texts = input.value.trim().split(/\s*[,;，；]\s*|(?<=\d)\s+(?=[-−]?[\d.])/);
    if (texts.length < 4 || texts.length % 2 === 1) throw new Error(t("line"));
    const points: Xy[] = [];
    for (let first = 0; first < texts.length; first += 2)
      points.push(await stored(context, texts.slice(first, first + 2)));
    view.set({ section: points.flat(), level: undefined });
  });
}

export function levelForm({ view }: ProjectContext): HTMLElement {
  const input = element("input", {
    type: "number",
    step: "any",
    required: true,
    "aria-label": t("elevation"),
    placeholder: t("elevation"),
  });
  view.watch(["level"], () => (input.value = view.text("level") ?? ""));
  return form("place", () => view.set({ level: input.value, section: undefined }), input, element("button", t("cut")));
}
