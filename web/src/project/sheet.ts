// A closable panel beside or under the scene, whose content is fetched.
import { button, type Child, element } from "../interface/element";
import { t } from "../interface/language";
import { Slot } from "../interface/status";

export class Sheet {
  readonly element: HTMLElement;
  readonly title: HTMLElement;
  private readonly slot: Slot;

  constructor(className: string, name: string, leaving: AbortSignal, onClose: () => void, controls?: Child) {
    this.slot = new Slot(leaving);
    this.title = element("h2", name);
    const header = element(
      "header",
      this.title,
      controls,
      button("×", onClose, { class: "close", "aria-label": t("close") }),
    );
    this.element = element("section.sheet", { "aria-label": name, hidden: true }, header, this.slot.element);
    this.element.classList.add(...className.split(" "));
    this.element.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") onClose();
    });
  }

  open(produce: (signal: AbortSignal) => Promise<Child>): void {
    this.element.hidden = false;
    this.slot.load(produce);
  }

  close(): void {
    this.element.hidden = true;
    this.slot.clear();
  }
}
