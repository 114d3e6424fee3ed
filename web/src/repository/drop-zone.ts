// Takes an archive, files or a folder, dropped or chosen, and keeps each file's path.
import type { NamedFile } from "../api/upload";
import { button, element, fill } from "../interface/element";
import { fileSize, t } from "../interface/language";
import { failure } from "../interface/status";

async function filesUnder(entry: FileSystemEntry): Promise<NamedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const [reader, found] = [(entry as FileSystemDirectoryEntry).createReader(), [] as NamedFile[][]];
  // A folder comes in batches, and the last is empty.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}

function named(files: FileList | null): NamedFile[] {
  return Array.from(files ?? [], (file) => ({ path: file.webkitRelativePath || file.name, file }));
}

async function dropped(data: DataTransfer): Promise<NamedFile[]> {
  const entries = Array.from(data.items).flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length > 0 ? (await Promise.all(entries.map(filesUnder))).flat() : named(data.files);
}

/** `chosen.files` holds the choice. */
export function dropZone(chosen: { files: NamedFile[] }, signal: AbortSignal): HTMLElement {
  const summary = element("div.chosen", { role: "status" });
  const take = (files: NamedFile[]) => {
    if (files.length === 0) return;
    // The same folder must give the same bytes, or the service would count it as a new revision.
    chosen.files = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
    const size = fileSize(files.reduce((sum, { file }) => sum + file.size, 0));
    fill(summary, `${files.length > 1 ? t("severalFiles", files.length) : (files[0]?.path ?? "")} · ${size}`);
  };
  const picker = (label: string, kind: "multiple" | "webkitdirectory") => {
    const input = element("input", { type: "file", hidden: true, [kind]: true });
    input.addEventListener("change", () => {
      take(named(input.files));
      input.value = "";
    });
    return [input, button(label, () => input.click())];
  };
  const pickers = element(
    "div.row",
    picker(t("chooseFiles"), "multiple"),
    picker(t("chooseFolder"), "webkitdirectory"),
  );
  const zone = element("div.drop", element("p", t("drop")), pickers, element("p.hint", t("formats")), summary);
  // The whole window takes drops, since a near miss would make the browser leave the page for the file.
  const onDrag = (event: DragEvent) => {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type !== "drop" || !event.dataTransfer) return;
    dropped(event.dataTransfer).then(take, (error: unknown) => fill(summary, failure(error)));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, { signal });
  take(chosen.files);
  return zone;
}
