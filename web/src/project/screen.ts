// Opens a project, and lays out its screen.
import { ApiError, json, request } from "../api/client";
import type { Findings } from "../api/types";
import { element, fill, form } from "../interface/element";
import { language, t } from "../interface/language";
import { report } from "../interface/report";
import { failure, note, Slot } from "../interface/status";
import { tokenField } from "../interface/token-field";
import { Frame } from "../scene/frame";
import { readGlb } from "../scene/glb";
import { Stage } from "../scene/stage";
import { boreholeCard } from "./borehole-card";
import { readCatalog } from "./catalog";
import { changesPanel } from "./changes-panel";
import { logCard, logPanel } from "./logs";
import { managePanel } from "./manage-panel";
import { downloadPanel } from "./download-panel";
import { featureCard } from "./feature-card";
import { filterPanel } from "./filter-panel";
import { layerTree } from "./layer-tree";
import { Layers } from "./layers";
import { projectHeading } from "./project-heading";
import { sectionDrawers } from "./section-drawer";
import { Selection } from "./selection";
import { tabs } from "./tabs";
import { View } from "./view";
import { Viewport } from "./viewport";
import type { ProjectContext } from "./context";
import type { Workspace } from "./workspace";

interface Screen {
  main: HTMLElement;
  heading: HTMLElement;
  address: URLSearchParams;
  signal: AbortSignal;
  reload: () => void;
}

/** Or else why there is no scene. */
async function openWorkspace(context: ProjectContext): Promise<Workspace | string> {
  const { catalog, signal } = context;
  const [first, { extent }] = [catalog.collections[0], catalog.project];
  if (!first || !extent) return t("noGeometry");
  // Every GLB of a project has the same origin, so an empty one tells it.
  const empty = await request(catalog.url(["collections", first.id, "items"], { f: "glb", filter: "false" }), signal);
  const frame = new Frame((await readGlb(await empty.arrayBuffer())).placement);
  signal.throwIfAborted();
  let stage;
  try {
    stage = new Stage(frame.box(extent), signal);
  } catch {
    return t("noWebgl");
  }
  const sceneContext = { ...context, frame, stage };
  return { ...sceneContext, layers: new Layers(sceneContext) };
}

function reportPanel({ catalog, signal }: ProjectContext, selection: Selection): HTMLElement {
  const slot = new Slot(signal);
  slot.load(async (pending) =>
    report(await json<Findings>(catalog.url(["report"], { lang: language() }), pending), (collection, id) =>
      selection.visit(collection, id),
    ),
  );
  return slot.element;
}

async function open({ main, heading, address, signal, reload }: Screen): Promise<void> {
  const view = new View(address, signal);
  const catalog = await readCatalog(view.text("project") ?? "", view.text("revision"), signal);
  const context = { catalog, view, signal };
  const scene = await openWorkspace(context);
  document.title = `${catalog.project.name || catalog.project.id} · geo3dml`;
  fill(heading, projectHeading(context));
  const selection = new Selection(context);
  const workspace = typeof scene === "string" ? undefined : scene;
  const panels = {
    report: () => reportPanel(context, selection),
    ...(catalog.project.revision > 1 && { changes: () => changesPanel(context, selection, workspace) }),
    download: () => downloadPanel(context, workspace),
    manage: () => managePanel(context, reload),
  };
  const card = featureCard(context, selection, workspace);
  if (typeof scene === "string") {
    fill(
      main,
      element(
        "div.project",
        tabs(view, panels),
        element("div.work", element("div.viewport", element("div.middle", note(scene))), card),
      ),
    );
    return;
  }
  const viewport = new Viewport(scene, selection);
  const sidebar = tabs(view, {
    layers: () => layerTree(scene),
    filter: () => filterPanel(scene, viewport.tools, selection),
    ...(catalog.hasDrilling && { logs: () => logPanel(context) }),
    ...panels,
  });
  fill(
    main,
    element(
      "div.project",
      sidebar,
      element(
        "div.work",
        viewport.element,
        card,
        boreholeCard(scene, selection),
        logCard(scene),
        sectionDrawers(scene),
      ),
    ),
  );
  viewport.start();
}

export async function showProject(screen: Screen): Promise<void> {
  try {
    await open(screen);
  } catch (error) {
    const isMissing = error instanceof ApiError && error.status === 404;
    const asking = form(
      "unlock",
      screen.reload,
      element("p.banner.error", { role: "alert" }, t("noProject")),
      tokenField(),
      element("button.primary", t("useToken")),
    );
    fill(
      screen.main,
      element(
        "section.card.lone",
        isMissing ? asking : failure(error, screen.reload),
        element("a", { href: "#/" }, `← ${t("repository")}`),
      ),
    );
  }
}
