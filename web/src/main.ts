// The frame of the page, and which screen the address asks for.
import { button, element } from "./interface/element";
import { language, switchLanguage, t } from "./interface/language";
import { failure, loading } from "./interface/status";
import logo from "./logo.svg";
import { showRepository } from "./repository/screen";
import "./styles/base.css";
import "./styles/repository.css";
import "./styles/project.css";
import "./styles/scene.css";

let leaving = new AbortController();

function show(): void {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const [main, heading] = [element("main"), element("div.heading")];
  const switcher = button(t("otherLanguage"), () => {
    switchLanguage();
    show();
    document.querySelector<HTMLElement>(".language")?.focus();
  });
  switcher.className = "language";
  document.documentElement.lang = language() === "zh" ? "zh-CN" : "en";
  document.title = "geo3dml";
  document.body.replaceChildren(
    element(
      "header.masthead",
      element(
        "a.brand",
        { href: "#/", "aria-label": t("repository") },
        element("img", { src: logo, alt: "" }),
        element("span", "geo3dml"),
      ),
      heading,
      element("a", { href: "../docs/" }, "API"),
      switcher,
    ),
    main,
  );
  const address = new URLSearchParams(location.hash.slice(1));
  if (!address.has("project")) {
    showRepository(main, signal);
    return;
  }
  main.append(loading());
  // three.js is most of the page's weight, and the repository does not need it.
  import("./project/screen")
    .then(({ showProject }) => showProject({ main, heading, address, signal, reload: show }))
    .catch((error: unknown) => {
      main.replaceChildren(failure(error, show));
    });
}

addEventListener("hashchange", show);
show();
