// Asks before something that is hard to undo.
import { button, type Child, element } from "./element";
import { t } from "./language";

/** Gives the chosen answer, or undefined if the user cancels. The first answer is the main one. */
export function ask<Answer extends string>(
  title: string,
  content: Child,
  answers: [answer: Answer, label: string][],
): Promise<Answer | undefined> {
  const dialog = element("dialog.card", { "aria-label": title });
  const buttons = answers.map(([answer, label], place) =>
    button(label, () => dialog.close(answer), { class: place === 0 ? "primary" : undefined }),
  );
  const cancel = button(t("cancel"), () => dialog.close(), { autofocus: true });
  dialog.append(element("h2", title), element("div", content), element("div.row", buttons, cancel));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(answers.find(([answer]) => answer === dialog.returnValue)?.[0]);
    });
  });
}
