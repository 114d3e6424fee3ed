// The sidebar's tabs. A panel is made when it is first shown.
import { button, element } from "../interface/element";
import { type Phrase, t } from "../interface/language";
import type { View } from "./view";

export function tabs(view: View, panels: Partial<Record<Phrase, () => HTMLElement>>): HTMLElement {
  const names = Object.keys(panels) as Phrase[];
  const all = names.map((name, place) => ({
    name,
    tab: button(t(name), () => view.set({ tab: place > 0 ? name : undefined }), {
      role: "tab",
      id: `tab-${name}`,
      "aria-controls": `panel-${name}`,
    }),
    panel: element("div.panel", { role: "tabpanel", id: `panel-${name}`, "aria-labelledby": `tab-${name}` }),
  }));
  const current = () => Math.max(0, names.indexOf(view.text("tab") as Phrase));
  view.watch(["tab"], () => {
    all.forEach(({ name, tab, panel }, place) => {
      panel.hidden = place !== current();
      tab.ariaSelected = String(!panel.hidden);
      tab.tabIndex = panel.hidden ? -1 : 0;
      if (!panel.hidden && !panel.hasChildNodes()) panel.append(panels[name]?.() ?? "");
    });
  });
  const list = element(
    "div.tabs",
    { role: "tablist" },
    all.map(({ tab }) => tab),
  );
  list.addEventListener("keydown", ({ key }) => {
    if (key !== "ArrowRight" && key !== "ArrowLeft") return;
    const next = all.at((current() + (key === "ArrowRight" ? 1 : -1)) % all.length)?.tab;
    next?.click();
    next?.focus();
  });
  return element(
    "aside.sidebar",
    list,
    all.map(({ panel }) => panel),
  );
}
