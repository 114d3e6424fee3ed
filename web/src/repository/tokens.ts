// The admin's list of agencies' tokens, to make and revoke them.
import { address, ApiError, change, json, token } from "../api/client";
import type { IssuedToken, Token } from "../api/types";
import { ask } from "../interface/dialog";
import { button, element, fill, form } from "../interface/element";
import { dateAndTime, t } from "../interface/language";
import { failure, note, Slot } from "../interface/status";

export function tokenCard(signal: AbortSignal): { element: HTMLElement; refresh: () => void } {
  const list = new Slot(signal);
  const outcome = element("div");
  const agency = element("input", { required: true, placeholder: t("agency"), "aria-label": t("agency") });
  const attempt = async (action: () => Promise<void>) => {
    fill(outcome);
    await action().then(refresh, (error: unknown) => fill(outcome, failure(error)));
  };
  const issue = async () => {
    const made = await change<IssuedToken>("POST", address(["tokens"]), { agency: agency.value.trim() });
    fill(outcome, element("p", t("issued", made.agency)), element("pre", made.token));
    agency.value = "";
  };
  const revoke = async ({ id, agency: holder }: Token) => {
    const answer = await ask(t("revokeQuestion", String(id), holder), element("p", t("revokeWarning")), [
      ["yes", t("revoke")],
    ]);
    if (answer) await attempt(() => change("DELETE", address(["tokens", String(id)])));
  };
  const row = (each: Token) =>
    element(
      "li.row.apart",
      element("span", each.agency, element("span.hint", ` #${each.id} · ${dateAndTime(each.createdAt)}`)),
      each.revokedAt ? element("span.hint", t("revoked")) : button(t("revoke"), () => revoke(each), { class: "link" }),
    );

  const details = element("details.card.tokens", element("summary", t("tokens")), list.element, outcome);
  const refresh = () => {
    if (!details.open) return;
    list.load(async (pending) => {
      if (!token()) return note(t("tokensHint"));
      try {
        const { tokens } = await json<{ tokens: Token[] }>(address(["tokens"]), pending);
        return [
          tokens.length > 0 ? element("ul", tokens.map(row)) : note(t("noTokens")),
          form("place", () => attempt(issue), agency, element("button", t("issue"))),
        ];
      } catch (error) {
        if (error instanceof ApiError && [401, 403].includes(error.status)) return note(t("tokensHint"));
        throw error;
      }
    });
  };
  details.addEventListener("toggle", refresh);
  return { element: details, refresh };
}
