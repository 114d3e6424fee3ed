// A log as a table: its intervals by name, with the contacts folded under them.
import type { Met } from "../api/types";
import { button, type Child, element } from "../interface/element";
import { quantity, t } from "../interface/language";
import { swatch } from "./legend";
import type { Selection } from "./selection";

const MOST_ROWS = 300;
/** A contact this near to an interval's top lies on it. */
const TOLERANCE = 0.005;

type Interval = Met & { top: number; bottom: number; approximate: boolean };
type Contact = Met & { z: number };

function rounded(value: number): string {
  return quantity(Number(value.toFixed(2)));
}

export function logTable(intervals: Interval[], contacts: Contact[], selection: Selection): Child {
  const row = ({ collection, feature, color, label }: Met, numbers: string[], toggle?: Child) => {
    const name = button(label, () => selection.choose(collection, feature), { class: "link" });
    return element(
      "tr",
      element("td", element("div.named", swatch([color]), name, toggle)),
      numbers.map((text) => element("td.number", text)),
    );
  };
  const contactRow = (contact: Contact) => row(contact, [rounded(contact.z), "", ""]);

  const shown = intervals.slice(0, MOST_ROWS);
  const within = new Map(shown.map((interval): [Interval, Contact[]] => [interval, []]));
  const entries: { z: number; rows: HTMLElement[] }[] = [];
  for (const contact of contacts.slice(0, MOST_ROWS)) {
    const { z } = contact;
    const holder = shown.findLast(({ top, bottom }) => z <= top + TOLERANCE && z >= bottom - TOLERANCE);
    if (holder) within.get(holder)?.push(contact);
    else entries.push({ z, rows: [contactRow(contact)] });
  }
  for (const [interval, own] of within) {
    const { top, bottom, approximate } = interval;
    const folded = own.map(contactRow);
    const toggle = button(t("contacts", own.length), () => unfold(toggle.ariaExpanded !== "true"), {
      class: "fold hint",
    });
    const unfold = (isOpen: boolean) => {
      toggle.ariaExpanded = String(isOpen);
      for (const each of folded) each.hidden = !isOpen;
    };
    unfold(false);
    for (const each of folded) each.className = "folded";
    const numbers = [rounded(top), rounded(bottom), (approximate ? "≈" : "") + rounded(top - bottom)];
    entries.push({ z: top, rows: [row(interval, numbers, own.length > 0 && toggle), ...folded] });
  }
  if (entries.length === 0) return null;

  entries.sort((a, b) => b.z - a.z);
  const names = (["roof", "floor", "thickness"] as const).map((name) => element("th.number", t(name)));
  const head = element("thead", element("tr", element("th", t("unit")), names));
  const rest = Math.max(0, intervals.length - MOST_ROWS) + Math.max(0, contacts.length - MOST_ROWS);
  return [
    element(
      "table.log",
      head,
      element(
        "tbody",
        entries.map((entry) => entry.rows),
      ),
    ),
    rest > 0 && element("p.hint", t("andMore", rest)),
  ];
}
