// The zones that are loaded: their tables, tags and examples.

import {byId, element, field, fullName, glyph, link} from "./elements.js";
import {call, failure, latestOnly} from "./service.js";

/**
 * @typedef {{tag: string, entries: number, effective?: string}} Table
 * @typedef {{zone: string, idna: string, tag: string, variants: string, set?: string, unicode?: string, tables: Table[],
 *   examples: {name: string, tag: string | null}[]}} Zone
 * @typedef {{text: string, code_points: string, name: string, in_repertoire: boolean, variants: string[],
 *   context?: string}} Entry
 * @typedef {{total: number, entries: Entry[], rules: {name: string, comment: string | null, matches: string}[],
 *   actions: string[]}} Page
 */

/** @type {Zone[]} */
let zones = [];

/** @param {string | undefined} name */
const tablesOf = (name) => zones.filter((each) => each.zone === name).flatMap((zone) => zone.tables);

/** @param {string | undefined} zone */
export function offerTagsOf(zone) {
  const tables = zone === undefined ? zones.flatMap((each) => each.tables) : tablesOf(zone);
  byId("tags").replaceChildren(...[...new Set(tables.map((table) => table.tag))].map((tag) => new Option(tag)));
}

/** @param {Entry} entry */
function cellOf(entry) {
  const cell = element(entry.in_repertoire ? "li" : "li.target-only", glyph(entry.text),
    element("code", entry.code_points, entry.context ? "*" : ""));
  if (entry.variants.length > 0) {
    cell.append(element("span.quiet", "≈", ...entry.variants.flatMap((text) => [" ", element("bdi", text || "∅")])));
  }
  const facts = [entry.name, entry.in_repertoire ? "" : "only as a variant", entry.context || ""];
  cell.title = facts.filter((fact) => fact !== "").join(", ");
  // A phone shows no titles, and a search finds few enough to have room for them.
  if (field("search").value.trim() !== "") cell.append(element("span.quiet", cell.title));
  return cell;
}

/** @param {Page} page */
function showEntries(page) {
  byId("grid").classList.toggle("found", field("search").value.trim() !== "");
  byId("grid").append(...page.entries.map(cellOf));
  byId("more").hidden = byId("grid").childElementCount >= page.total;
  byId("table-count").textContent = `Shown: ${byId("grid").childElementCount} of ${page.total}`;
  byId("rules").hidden = page.rules.length + page.actions.length === 0;
  byId("rule-list").replaceChildren(...page.rules.map((rule) => element("li", element("code", rule.name),
    ` matches ${rule.matches}`, rule.comment ? element("span.quiet.below", rule.comment) : "")));
  byId("action-list").replaceChildren(...page.actions.map((action) => element("li", action)));
}

export const extendGrid = latestOnly(
  async () => field("table").value === "" ? {total: 0, entries: [], rules: [], actions: []} : call(`v1/table?${new URLSearchParams({
    zone: field("zone").value, tag: field("table").value, search: field("search").value.trim(),
    offset: String(byId("grid").childElementCount),
  })}`),
  showEntries,
  (error) => byId("table-count").replaceChildren(failure("The table", error)));

export function showTable() {
  const zone = zones.find((each) => each.zone === field("zone").value);
  const table = tablesOf(field("zone").value).find((each) => each.tag === field("table").value);
  const facts = zone ? [`IDNA${zone.idna}`, `tag ${zone.tag}`, `variants: ${zone.variants}`] : [];
  if (zone && zone.unicode) facts.push(`Unicode ${zone.unicode}`);
  if (zone && zone.set) {
    const members = zones.filter((each) => each.set === zone.set).map((each) => each.zone);
    facts.push(`in the set of ${members.join(", ")}`);
  }
  if (zone) facts.push(table ? `${table.entries} entries` : "no tables, so the protocol alone decides");
  if (table && table.effective) facts.push(`in force from ${table.effective}`);
  byId("table-facts").textContent = facts.join(" · ");
  byId("grid").replaceChildren();
  extendGrid();
}

/**
 * Keeps the choice if it is still there.
 * @param {string} id
 * @param {string[]} choices
 */
function offer(id, choices) {
  const chosen = field(id).value;
  byId(id).replaceChildren(...choices.map((choice) => new Option(choice, choice, false, choice === chosen)));
}

export function showZone() {
  offer("table", tablesOf(field("zone").value).map((table) => table.tag));
  showTable();
}

/** @param {Zone[]} loaded */
export function showZones(loaded) {
  zones = loaded;
  const examples = zones.flatMap((zone) => zone.examples.slice(0, zones.length === 1 ? 6 : 1)).slice(0, 6);
  byId("examples").replaceChildren(examples.length > 0 ? "Try" : "",
    ...examples.flatMap(({name, tag}) => [" ", link({name, tag: tag || ""}, ...fullName(name))]));
  for (const id of ["name", "one", "other"]) field(id).placeholder = zones.length > 0 ? `example.${zones[0].zone}` : "";
  offerTagsOf(undefined);
  offer("zone", zones.map((zone) => zone.zone));
  showZone();
}
