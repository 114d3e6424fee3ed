// Hands a file to the browser's downloads. It is fetched first, since a plain link would send no token.
import { element } from "./element";

export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  // The browser reads the blob after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
