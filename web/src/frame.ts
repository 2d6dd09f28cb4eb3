// Shows the library's own deck of slides. It runs in a sandbox, apart from the page.

function tellStep(): void {
  setTimeout(() => {
    parent.postMessage(location.hash.slice(1), "*");
  });
}

/** A message is either the deck, or a key for it to act on. */
function receive({ data, source }: MessageEvent<{ deck?: string; key?: string }>): void {
  if (source !== parent) return;
  if (data.deck === undefined) {
    dispatchEvent(new KeyboardEvent("keydown", { key: data.key }));
    return;
  }
  // Only this runs a document's scripts in a frame that has no origin. It also drops every listener.
  /* eslint-disable-next-line @typescript-eslint/no-deprecated */
  document.write(data.deck);
  document.close();
  addEventListener("message", receive);
  addEventListener("keydown", tellStep);
  addEventListener("click", tellStep);
}

addEventListener("message", receive);
