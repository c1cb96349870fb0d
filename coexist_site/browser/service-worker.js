// Keeps one whole version of the site, for use with no network. The build puts these two before it.
/* global VERSION, FILES */

const { scope } = self.registration;
const [FAMILY, OWN] = [`coexist ${scope} `, `coexist ${scope} ${VERSION}`];
/** A page as a host knows it, by its folder. */
const addressOf = (name) => new URL(name.replace(/(^|\/)index\.html$/, "$1"), scope).href;

async function keep(cache, name) {
  // This version's own files never change. The others may be from an earlier export, or a later one.
  const response = await fetch(addressOf(name), { cache: name.startsWith(VERSION) ? "force-cache" : "reload" });
  const isOurs = !name.endsWith(".html") || (await response.clone().text()).includes(VERSION);
  if (!response.ok || !isOurs) throw new Error(`${name} is not of this version.`);
  // A response that was redirected may not be given to a navigation.
  await cache.put(addressOf(name), new Response(response.body, response));
}

async function install() {
  const cache = await caches.open(OWN);
  await Promise.all(FILES.map((name) => keep(cache, name)));
  await self.skipWaiting();
}

/** A page that is still open may need the version before this one. */
async function activate() {
  const others = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== OWN);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function answer(request) {
  const { origin, pathname, search } = new URL(request.url);
  const [cache, address] = [await caches.open(OWN), addressOf(origin + pathname)];
  const kept = (await cache.match(address)) ?? (address.startsWith(`${scope}files/`) && (await caches.match(address)));
  if (kept) return kept;
  // As a host does for a folder.
  return (await cache.match(`${address}/`)) ? Response.redirect(`${address}/${search}`) : fetch(request);
}

addEventListener("install", (event) => event.waitUntil(install()));
addEventListener("activate", (event) => event.waitUntil(activate()));
addEventListener("fetch", (event) => event.request.method === "GET" && event.respondWith(answer(event.request)));
