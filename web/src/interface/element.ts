// Builds DOM elements. Strings become text nodes, so nothing that passes through here is read as markup.

export type Child = Node | string | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined>;
type Tag = keyof HTMLElementTagNameMap;

function nodes(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? nodes(child) : child ? [child] : []));
}

/** `name` is a tag with any classes after it, as in `div.card`. */
export function element<T extends Tag>(
  name: T | `${T}.${string}`,
  ...parts: (Child | Attributes)[]
): HTMLElementTagNameMap[T] {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag as T);
  if (classes.length > 0) made.classList.add(...classes);
  for (const part of parts) {
    if (!part || typeof part === "string" || part instanceof Node || Array.isArray(part)) {
      made.append(...nodes([part]));
      continue;
    }
    for (const [key, value] of Object.entries(part)) {
      if (value !== undefined && value !== false) made.setAttribute(key, value === true ? "" : String(value));
    }
  }
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodes(children));
}

export function button(label: Child, onClick: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const made = element("button", { type: "button" }, attributes, label);
  made.addEventListener("click", onClick);
  return made;
}

export function labelled(label: string, control: HTMLElement): HTMLLabelElement {
  return element("label.field", element("span", label), control);
}

export function options(choices: (readonly [value: string, label: string])[], chosen?: string): HTMLOptionElement[] {
  return choices.map(([value, label]) => element("option", { value, selected: value === chosen }, label));
}

export function form(className: string, onSubmit: () => unknown, ...children: Child[]): HTMLFormElement {
  const made = element("form", { class: className }, ...children);
  made.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit();
  });
  return made;
}

/** Names and their values, in two columns. */
export function facts(rows: [name: string, value: Child][]): HTMLElement {
  return element(
    "dl.facts",
    rows.map(([name, value]) => [element("dt", name), element("dd", value)]),
  );
}
