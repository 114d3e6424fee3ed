// The input for the bearer token.
import { setToken, token } from "../api/client";
import { element, labelled } from "./element";
import { t } from "./language";

export function tokenField(): HTMLElement {
  const input = element("input", { type: "password", autocomplete: "off", value: token(), required: true });
  input.addEventListener("input", () => setToken(input.value));
  return element("div", labelled(t("token"), input), element("p.hint", t("tokenHint")));
}
