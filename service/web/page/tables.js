// The zones that are loaded: their tables, tags and examples.

import {picked} from "./address.js";
import {byId, element, field, folded, fullName, glyph, link, timeOf} from "./elements.js";
import {call, failure, latestOnly} from "./service.js";

/**
 * @typedef {{effective?: string, until?: string}} Period
 * @typedef {Record<string, number | string | boolean | (number | string)[]>} Rules
 * @typedef {Period & {tag: string, entries: number, version?: string, takes_any_label?: boolean, rules?: Rules}} Table
 * @typedef {Period & {name: string, effect: string, match: string, labels: number}} List
 * @typedef {Period & {zone: string, unicode_zone: string, rules: Rules, lists: List[], ascii_tag?: string,
 *   contact?: string, canonical_forms?: number, idna: string, tag: string, variants: string, set?: string, unicode?: string, tables: Table[],
 *   examples: {name: string, tag: string | null}[], timeline: {at: string, what: string}[], timeline_lacks_rows?: boolean}} Zone
 * @typedef {{text: string, code_points: string, name: string, in_repertoire: boolean, variants: string[],
 *   context?: string, effective?: string}} Entry
 * @typedef {{total: number, entries: Entry[], rules: {name: string, comment: string | null, matches: string}[],
 *   actions: string[]}} Page
 */

/** @type {Zone[]} */
let zones = [];

/** @param {string | undefined} name */
const tablesOf = (name) => zones.filter((each) => each.zone === name).flatMap((zone) => zone.tables);

/** @param {string | undefined} name */
export const zoneInUnicode = (name) => zones.find((each) => each.zone === name)?.unicode_zone ?? name;

/** @param {string | undefined} zone */
export function offerTagsOf(zone) {
  const tables = zone === undefined ? zones.flatMap((each) => each.tables) : tablesOf(zone);
  byId("tags").replaceChildren(...[...new Set(tables.map((table) => table.tag))].map((tag) => new Option(tag)));
}

/** @param {string} time */
const isPast = (time) => Date.parse(time) <= (Date.parse(field("at").value.trim()) || Date.now());

/** @param {Entry} entry */
function cellOf(entry) {
  const cell = element(entry.in_repertoire ? "li" : "li.target-only", glyph(entry.text),
    element("code", entry.code_points, entry.context ? "*" : ""));
  if (entry.variants.length > 0) {
    cell.append(element("span.quiet", "≈", ...entry.variants.flatMap((text) => [" ", element("bdi", text || "∅")])));
  }
  if (entry.effective && !isPast(entry.effective)) cell.append(element("span.quiet.from", `from ${entry.effective}`));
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
    " matches ", folded(rule.matches), rule.comment ? element("span.quiet.below", rule.comment) : "")));
  byId("action-list").replaceChildren(...page.actions.map((action) => element("li", action)));
}

export const extendGrid = latestOnly(
  async () => field("table").value === "" ? {total: 0, entries: [], rules: [], actions: []} : call(`v1/table?${new URLSearchParams({
    zone: field("zone").value, tag: field("table").value, search: field("search").value.trim(),
    offset: String(byId("grid").childElementCount),
  })}`),
  showEntries,
  (error) => byId("table-count").replaceChildren(failure("The table", error)));

/** @param {Period} period */
const datesOf = ({effective, until}) => (effective ? ` from ${effective}` : "") + (until ? ` until ${until}` : "");

/** @type {Rules} */
const usualRules = {min_length: 1, max_length: 63, digit_edges: "allow", single_script: false, bidi_name: false};

/**
 * @param {Zone} zone
 * @param {Table | undefined} table
 */
function factsOf(zone, table) {
  const rules = Object.entries(table && table.rules || zone.rules).filter(([key, value]) => String(value) !== String(usualRules[key] ?? ""));
  return [
    !table ? "no tables" : table.takes_any_label ? "takes every valid label" : `${table.entries} entries`,
    table && table.version && `version ${table.version}`,
    table && datesOf(table) && `in force${datesOf(table)}`,
    datesOf(zone) && `the zone is open${datesOf(zone)}`,
    zone.ascii_tag && `plain labels have the tag ${zone.ascii_tag}`,
    zone.canonical_forms && `${zone.canonical_forms} canonical forms`,
    ...rules.map(([key, value]) => `${key}: ${value}`),
    ...zone.lists.map((list) => `list ${list.name}: ${list.effect}, ${list.match}, ${list.labels} labels${datesOf(list)}`),
    zone.contact && `contact: ${zone.contact}`,
  ].flatMap((fact) => fact || []);
}

/** @param {Zone | undefined} zone */
function showTimeline(zone) {
  const items = (zone ? zone.timeline : []).map(({at, what}) =>
    element(isPast(at) ? "li.past" : "li", element("strong.whole", timeOf(at)), ` ${what}`));
  if (zone && zone.timeline_lacks_rows) items.push(element("li", "The rows of its lists have further times. idngate show prints them."));
  byId("timeline").hidden = items.length === 0;
  byId("timeline-list").replaceChildren(...items);
}

export function showTable() {
  const zone = zones.find((each) => each.zone === field("zone").value);
  const table = tablesOf(field("zone").value).find((each) => each.tag === field("table").value);
  const facts = zone ? [`IDNA${zone.idna}`, `tag ${zone.tag}`, `variants: ${zone.variants}`] : [];
  if (zone && zone.unicode) facts.push(`Unicode ${zone.unicode}`);
  if (zone && zone.set) {
    const members = zones.filter((each) => each.set === zone.set).map((each) => each.zone);
    facts.push(`in the set of ${members.join(", ")}`);
  }
  if (zone) facts.push(...factsOf(zone, table));
  byId("table-facts").textContent = facts.join(" · ");
  showTimeline(zone);
  byId("grid").replaceChildren();
  extendGrid();
}

/**
 * Keeps the choice if it is still there.
 * @param {string} id
 * @param {string[][]} choices Each has its text and its value.
 */
function offer(id, choices) {
  const chosen = picked[id] || field(id).value;
  byId(id).replaceChildren(...choices.map(([text, value]) => new Option(text, value, false, value === chosen)));
}

export function showZone() {
  offer("table", tablesOf(field("zone").value).map((table) => [table.tag, table.tag]));
  showTable();
}

export function showPickedTable() {
  offer("zone", zones.map(({zone, unicode_zone: text}) => [text === zone ? zone : `${text} (${zone})`, zone]));
  showZone();
}

/** @param {Zone[]} loaded */
export function showZones(loaded) {
  zones = loaded;
  const examples = zones.flatMap((zone) => zone.examples.slice(0, zones.length === 1 ? 6 : 1)).slice(0, 6);
  byId("examples").replaceChildren(examples.length > 0 ? "Try" : "",
    ...examples.flatMap(({name, tag}) => [" ", link({name, tag: tag || ""}, ...fullName(name))]));
  for (const id of ["name", "one", "other"]) field(id).placeholder = zones.length > 0 ? `example.${zones[0].unicode_zone}` : "";
  offerTagsOf(undefined);
  showPickedTable();
}
