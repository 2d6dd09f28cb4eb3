// Hands a text or a file to the user.
import { notify } from "./dom";

const TYPES: Record<string, string> = { svg: "image/svg+xml", png: "image/png", pdf: "application/pdf" };
const KEPT_FOR = 60_000;

export const decoded = (base64: string): Uint8Array<ArrayBuffer> => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));

export function save(contents: BlobPart, extension: string): void {
  const href = URL.createObjectURL(new Blob([contents], { type: TYPES[extension] ?? "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: `derivation.${extension}` }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, KEPT_FOR);
  notify(`Saved derivation.${extension}`);
}

/** A page that is not served by HTTPS has no clipboard, so there the text is saved. */
export async function copy(text: string, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify(`Copied ${what}`);
  } catch {
    save(text, "txt");
  }
}
