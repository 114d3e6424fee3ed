// Saves the view as a PNG, with its axes' numbers, its colour scales and a line that says what it shows.
import type { Coloring } from "../api/types";
import { t } from "../interface/language";
import { save } from "../interface/save";
import { barOf, css } from "../scene/ramp";
import { MOST_CATEGORIES } from "./legend";
import type { Workspace } from "./workspace";

const INK = "#1c2530";
const MARGIN = 24;
const LINE = 16;
const BAR_WIDTH = 200;

/** From `bottom` upward. Gives its top. */
function drawScale(pen: CanvasRenderingContext2D, { field, unit, ramp, categories }: Coloring, bottom: number): number {
  const keys = ramp.stops.slice(0, Math.min(categories.length, MOST_CATEGORIES));
  const top = bottom - LINE * (keys.length > 0 ? keys.length + 1 : 3);
  pen.textAlign = "left";
  pen.fillText(unit ? `${field} (${unit})` : field, MARGIN, top);
  for (const [place, { color }] of keys.entries()) {
    const middle = top + LINE * (place + 1);
    pen.fillStyle = css(color);
    pen.fillRect(MARGIN, middle - 6, 12, 12);
    pen.fillStyle = INK;
    pen.fillText(categories[place] ?? "", MARGIN + 18, middle);
  }
  if (keys.length > 0) return top;
  const { colors, ticks } = barOf(ramp);
  const gradient = pen.createLinearGradient(MARGIN, 0, MARGIN + BAR_WIDTH, 0);
  for (const { share, color } of colors) gradient.addColorStop(share, css(color));
  pen.fillStyle = gradient;
  pen.fillRect(MARGIN, top + LINE - 5, BAR_WIDTH, 10);
  pen.fillStyle = INK;
  pen.textAlign = "center";
  for (const { share, text } of ticks) pen.fillText(text, MARGIN + share * BAR_WIDTH, top + 2 * LINE);
  return top;
}

export function saveScreenshot({ stage, catalog, layers }: Workspace): void {
  const { project } = catalog;
  const canvas = document.createElement("canvas");
  canvas.width = stage.canvas.width;
  canvas.height = stage.canvas.height;
  const pen = canvas.getContext("2d");
  if (!pen) return;
  stage.draw();
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(stage.canvas, 0, 0);

  pen.scale(canvas.width / stage.size.x, canvas.height / stage.size.y);
  pen.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  pen.fillStyle = INK;
  pen.textBaseline = "middle";
  pen.textAlign = "center";
  for (const caption of stage.captions.querySelectorAll<HTMLElement>("span:not([hidden])")) {
    pen.fillText(caption.textContent, parseFloat(caption.style.left), parseFloat(caption.style.top));
  }
  let bottom = stage.size.y - LINE;
  pen.textAlign = "left";
  const facts = [project.name || project.id, project.crs ?? t("local"), `${t("exaggeration")} ${stage.model.scale.y}×`];
  pen.fillText(facts.join(" · "), MARGIN, bottom);
  for (const coloring of layers.colorings) bottom = drawScale(pen, coloring, bottom - LINE / 2);
  canvas.toBlob((file) => file && save(`${project.id}.png`, file));
}
