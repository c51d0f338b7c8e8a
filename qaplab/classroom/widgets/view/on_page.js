// The host on a static page: a shelf of recordings, each a script, since a page opened as a file may fetch nothing else.

/** @import { Recording, Settings } from "./types" */
import { element } from "./dom.js";
import { View } from "./view.js";

/** @param {string} packed gzipped JSON, in base 64 @returns {Promise<Recording>} */
function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/** A recording's script leaves it on its own element. @param {string} shelf @param {Settings} settings @returns {Promise<Recording>} */
function take(shelf, settings) {
  const name = Object.keys(settings)
    .sort()
    .map((key) => settings[key])
    .join("_");
  const script = element("script", { src: `${shelf}/${encodeURIComponent(name)}.js` });
  return new Promise((resolve, reject) => {
    script.onload = () => resolve(unpack(script.dataset.recording ?? ""));
    script.onerror = () => reject(new Error("This run is missing from the site's files. The notebook can make it."));
    document.head.append(script);
  }).finally(() => script.remove());
}

/** Put a view in place of each still that names a shelf. */
export function start() {
  for (const still of document.querySelectorAll("[data-shelf]")) {
    if (!(still instanceof HTMLElement)) continue;
    const shelf = still.dataset.shelf ?? "";
    const request = (/** @type {Settings} */ settings) => take(shelf, settings);
    const host = { request, report() {}, swapped() {}, silence: "This run is slow to load." };
    request(JSON.parse(still.dataset.opening ?? "")).then(
      (recording) => {
        still.replaceChildren();
        const { panels } = new View(still, host, recording);
        const asked = panels.parts.findIndex((part) => part.name === still.dataset.panel);
        if (asked >= 0) panels.choose(asked);
      },
      (error) => still.append(element("p", { role: "alert" }, error.message)),
    );
  }
}
