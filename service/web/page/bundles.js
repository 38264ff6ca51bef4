// Who holds a name, and which names a holder has.

import {piecesOf} from "./comparison.js";
import {aceOf, byId, element, field, fullName, link, tableOf, timeOf} from "./elements.js";
import {CallError, call, failure, lacksToken, latestOnly, mayPass, whyNoAccess} from "./service.js";

/**
 * @typedef {{name: string, role: string, tag: string | null, registrar: string, registrant: string | null}} Held
 * @typedef {{created: string | null, updated: string | null, prepared: boolean, names: (Held & {unicode: string})[]}} Bundle
 * @typedef {{state: "held" | "free" | "no store" | "unknown", why?: string, parts: HTMLElement[]}} Holding
 * @typedef {Held & {unicode: string, at: string, action: string, by: string | null, request_id: string | null}} Change
 */

/** @param {Held} held */
const holderOf = ({registrar, registrant}) => [
  ...(registrant === null ? [] : [link({registrar, registrant}, element("bdi", registrant)), " at "]),
  link({registrar}, element("bdi", registrar))];

/** @param {Held & {unicode: string}} held */
const nameRow = (held) => element("tr",
  element("td", link({name: held.name, tag: held.tag || ""}, ...fullName(held.unicode)),
    aceOf(held)),
  element("td", held.role), element("td", held.tag || ""), element("td", ...holderOf(held)));

const nameTitles = ["Name", "Role", "Table", "Holder"];

/** @param {Change[]} changes */
const historyOf = (changes) => changes.length === 0 ? [] : [element("h3", "History"),
  element("ol.history", ...changes.slice().reverse().map((change) => element("li",
    element("strong", change.action), " ", element("span.whole", ...fullName(change.unicode)),
    change.action === "release" ? ", until then held by " : " for ", ...holderOf(change), aceOf(change),
    element("span.quiet.below", timeOf(change.at), change.by ? ` · by ${change.by}` : "",
      change.request_id ? ` · request ${change.request_id}` : ""))))];

/**
 * Under the scope `table`, the mappings of either name's table can make the two collide.
 * @param {string} name
 * @param {string} tag
 * @param {Held} held
 */
async function piecesBetween(name, tag, held) {
  const forward = await call("v1/compare", {name, tag, other: held.name});
  if (forward.collides) return piecesOf(["This name", "The held name"], forward.pieces);
  const backward = await call("v1/compare", {name: held.name, tag: held.tag, other: name});
  return backward.collides ? piecesOf(["The held name", "This name"], backward.pieces) : null;
}

/**
 * The first name of the bundle that this one collides with, and by which pieces. Nothing if there is none.
 * @param {string} name
 * @param {string} tag
 * @param {Bundle} bundle
 * @returns {Promise<(Node | string)[]>}
 */
async function blockerOf(name, tag, bundle) {
  const own = bundle.names.find((held) => held.name === name);
  if (own) return [element("p.holder", "It is held by ", ...holderOf(own), ".")];
  for (const held of bundle.names) {
    const pieces = await piecesBetween(name, tag, held);
    if (!pieces) continue;
    return [element("p.holder", "It collides with ", element("strong.whole", ...fullName(held.unicode)), ", which is held by ",
      ...holderOf(held), "."), aceOf(held), pieces];
  }
  return [];
}

/** @param {Bundle} bundle */
const bundleOf = (bundle) => [element("h3", "The bundle"),
  bundle.prepared ? element("p.outcome.doubtful.prepared", element("strong", "Prepared"),
    " for a change of holder. No name can join it until that is confirmed or reconciled.") : "",
  tableOf(nameTitles, bundle.names.map(nameRow)),
  element("p.quiet", `Claimed: ${timeOf(bundle.created)} · last changed: ${timeOf(bundle.updated)}`)];

/**
 * @param {string} name In ACE form.
 * @param {string} tag
 * @returns {Promise<Holding>}
 */
export async function holdingOf(name, tag) {
  try {
    const {events} = await call(`v1/bundles/${encodeURIComponent(name)}/history`);
    /** @type {{bundles: Bundle[]}} */
    const {bundles} = await call(`v1/bundles?${new URLSearchParams({collides: name})}`);
    const parts = [];
    for (const bundle of bundles) {
      const blocker = await blockerOf(name, tag, bundle);
      if (blocker.length > 0) parts.push(element("div", ...blocker, ...bundleOf(bundle)));
    }
    return {state: parts.length > 0 ? "held" : "free", parts: [...parts, ...historyOf(events)]};
  } catch (error) {
    if (mayPass(error) || !(error instanceof CallError)) throw error;
    if (error.status === 501) return {state: "no store", parts: []};
    const why = lacksToken(error) ? whyNoAccess(error.status) : `${error.message}.`;
    return {state: "unknown", why, parts: [failure("Who holds it", error)]};
  }
}

/** @type {HTMLElement[]} */
let rows = [];
let after = "";
let listedHolder = "";

const holderInFields = () => ["registrar", "registrant"].map((id) => field(id).value.trim());

async function fetchPage() {
  const filters = ["registrar", "registrant"].map((id) => [id, field(id).value.trim()]).filter(([, value]) => value !== "");
  if (filters.length === 0) return null;
  return call(`v1/bundles?${new URLSearchParams([...filters, ["after", after], ["limit", "50"]])}`);
}

/** @param {{bundles: Bundle[], next: string | null} | null} page */
function showPage(page) {
  byId("more-names").hidden = !page || page.next === null;
  if (!page) return byId("held-names").replaceChildren();
  after = page.next || "";
  // A bundle can have names of several registrants.
  const [registrar, registrant] = holderInFields();
  rows.push(...page.bundles.flatMap((bundle) => bundle.names)
    .filter((held) => ["", held.registrar].includes(registrar) && ["", held.registrant].includes(registrant)).map(nameRow));
  byId("held-names").replaceChildren(
    element("p.quiet", `Names: ${rows.length}${page.next === null ? "" : " and more"}`), rows.length > 0 ? tableOf(nameTitles, rows) : "");
}

export const listMoreNames = latestOnly(fetchPage, showPage, (error) => {
  byId("more-names").hidden = true;
  byId("held-names").replaceChildren(failure("A holder's list", error));
});

export function listNames() {
  [rows, after, listedHolder] = [[], "", JSON.stringify(holderInFields())];
  listMoreNames();
}

/** So that a list is as it was after one of its names has been looked at. */
export function listNamesOfNewHolder() {
  if (listedHolder !== JSON.stringify(holderInFields())) listNames();
}
