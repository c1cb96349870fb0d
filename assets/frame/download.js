// Hands the user a file that was made or fetched in the page.

/** Long enough for the browser to have started the download. */
const KEEP_MS = 60000;

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
