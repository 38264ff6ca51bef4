import {holdingOf} from "./bundles.js";
import {byId, element, field, fullName, glyph, link, tableOf, timeOf} from "./elements.js";
import {call, failure, latestOnly, service, whyNoAccess} from "./service.js";
import {offerTagsOf, zoneInUnicode} from "./tables.js";

/**
 * @typedef {{character: string, code_point: string, name: string, script: string}} Character
 * @typedef {{disposition: string, variants: {a_label: string, u_label: string}[], truncated: boolean}} Group
 * @typedef {{allowed: boolean, name?: string, zone?: string, u_label?: string, tag?: string, epp: {code: number},
 *   reasons: import("./comparison.js").Reason[], characters: Character[], dispositions: Group[],
 *   unreserved_tags: string[], collisions_checked?: boolean, flags?: {list: string, label: string, value?: string}[],
 *   claims?: {label: string, key: string}[], listed_labels: Record<string, string>, at: string, next_change?: Verdict}} Verdict
 * @typedef {import("./bundles.js").Holding} Holding
 */

const longestWaitMs = 2 ** 31 - 1;
let nextChangeTimer = 0;

/**
 * Green means that this very name is allowed, and that no store has it or could hide it.
 * @param {Verdict} verdict
 * @param {Holding} holding
 */
function outcomeOf(verdict, {state, why}) {
  const isKnown = verdict.collisions_checked || state === "held" || state === "free";
  const note = element("span.below", isKnown ? "Held names were looked at."
    : state === "no store" ? "Held names were not looked at, because the service has no store."
      : `Held names were not looked at. ${why}`);
  if (verdict.allowed && state === "held") return element("div.outcome.refused", element("strong", "Taken"), ", though policy allows it", note);
  if (verdict.allowed && !isKnown && state === "unknown") {
    return element("div.outcome.doubtful", element("strong", "Not known whether it is taken."), ` ${why}`,
      element("span.below", "Policy allows it, and held names were not looked at."));
  }
  if (verdict.allowed) return element("div.outcome.allowed", element("strong", "Allowed"), " by policy", note);
const reasons = verdict.reasons.map((reason) => element("li", `${reason.message} (`, element("code", reason.code),
    reason.list ? `, list ${reason.list})` : ")"));
  return element("div.outcome.refused", element("strong", "Refused"), ` with EPP ${verdict.epp.code}`,
    element("ul", ...reasons), verdict.zone && verdict.name ? note : "");
}

/**
 * What policy alone will say next, whoever holds the name by then.
 * @param {Verdict} verdict
 * @param {Record<string, string>} asked
 */
function nextChangeOf({next_change: next}, asked) {
  if (!next) return "";
  const needsNotice = next.claims && next.reasons.every((reason) => reason.code.startsWith("notice_"));
  const outcome = needsNotice ? "need a trademark notice" : next.allowed ? "be allowed by policy"
    : `be refused: ${next.reasons.map((reason) => reason.message).join(". ")}`;
  const flags = (next.flags || []).map((flag) => `, flagged by the list ${flag.list}`).join("");
  return element("p.outcome.doubtful.next", "From ", link({...asked, at: next.at}, timeOf(next.at)), ` it will ${outcome}${flags}.`);
}

/** @param {Verdict} verdict */
function spellingsOf(verdict) {
  const list = element("dl");
  if (verdict.u_label) {
    list.append(element("dt", "Unicode"), element("dd", ...fullName(`${verdict.u_label}.${zoneInUnicode(verdict.zone)}`)));
  }
  if (verdict.name) list.append(element("dt", "ACE"), element("dd", element("code", verdict.name)));
  if (verdict.tag) list.append(element("dt", "Table"), element("dd", verdict.tag));
  return list;
}

/**
 * @param {Verdict} verdict
 * @param {Holding} holding
 */
function remarksOf(verdict, holding) {
  const isTaken = holding.state === "held" || verdict.reasons.some((reason) => reason.code.endsWith("_taken"));
  const others = isTaken ? [] : verdict.unreserved_tags.filter((tag) => tag !== verdict.tag);
  /** @param {string} label */
  const spelled = (label) => element("bdi", verdict.listed_labels[label]);
  return [
    ...(verdict.flags || []).map(({list, label, value}) =>
      [`The list ${list} flags it, by the label `, spelled(label), ...(value ? [", with the value ", element("bdi", value)] : []), "."]),
    ...(verdict.claims || []).map(({label, key}) => ["It matches the trademark label ", spelled(label), `, with the key ${key}.`]),
    ...(others.length > 0 ? [[`Another table takes it, under the tag ${others.map((tag) => `“${tag}”`).join(" or ")}.`]] : []),
  ].map((parts) => element("p.quiet.remark", ...parts));
}

/** @param {Verdict} verdict */
function charactersOf(verdict) {
  if (verdict.characters.length === 0) return [];
  const rows = verdict.characters.map((character, index) => {
    const isOffending = verdict.reasons.some((reason) => reason.position === index + 1);
    const name = element("td", character.name, isOffending ? element("strong", " ✗ refused") : "");
    return element(isOffending ? "tr.offending" : "tr", element("td", String(index + 1)),
      element("td", glyph(character.character)), element("td", element("code", character.code_point)), name,
      element("td", character.script));
  });
  return [element("h3", "Characters"), tableOf(["No.", "Glyph", "Code point", "Name", "Script"], rows)];
}

/** @param {Group} group */
function variantsOf(group) {
  if (group.variants.length === 0) return [];
  const items = group.variants.map((variant) => element("li", glyph(variant.u_label), element("code", variant.a_label)));
  return [element("h3", `Variants that are ${group.disposition}: ${items.length}${group.truncated ? " and more" : ""}`),
    element("ul.variants", ...items)];
}

/**
 * @param {Verdict} verdict
 * @returns {Promise<Holding>}
 */
async function holdingFor({name, zone, u_label: label, tag, reasons}) {
  if (!service.hasStore) return {state: "no store", parts: []};
  if (!name || !zone || !label) return {state: "unknown", why: "It is no valid name.", parts: []};
  // Without a token, only a name that is taken is a reason to ask for one.
  const looksUp = field("token").value.trim() !== "" || reasons.some((reason) => reason.code.endsWith("_taken"));
  return looksUp ? holdingOf(name, tag || "") : {state: "unknown", why: whyNoAccess(401), parts: []};
}

async function fetchVerdict() {
  const asked = {name: field("name").value, tag: field("tag").value.trim(), at: field("at").value.trim()};
  if (asked.name.trim() === "") return null;
  /** @type {Verdict} */
  const verdict = await call("v1/explain", {...asked, at: asked.at || null, convert: true});
  return {asked, verdict, holding: await holdingFor(verdict)};
}

/** @param {{asked: Record<string, string>, verdict: Verdict, holding: Holding} | null} found */
function showVerdict(found) {
  window.clearTimeout(nextChangeTimer);
  for (const id of ["verdict", "holding", "details"]) byId(id).replaceChildren();
  byId("examples").hidden = field("name").value.trim() !== "";
  if (!found) return;
  const {asked, verdict, holding} = found;
    byId("verdict").append(outcomeOf(verdict, holding), nextChangeOf(verdict, asked), element("p.quiet.asked",
    asked.at ? `Policy as of ${timeOf(verdict.at)}.` : `Asked at ${timeOf(verdict.at)}. Enter asks again.`));
  // By the service's clock, because the browser's may be off.
  if (verdict.next_change && !asked.at) {
    const waitMs = Date.parse(verdict.next_change.at) - Date.parse(verdict.at);
    nextChangeTimer = window.setTimeout(checkName, Math.min(waitMs, longestWaitMs));
  }
  byId("holding").append(...holding.parts, holding.parts.length > 1 ? element("h3", "The name that was asked for") : "");
  byId("details").append(spellingsOf(verdict), ...remarksOf(verdict, holding), element("p.quiet.share", link(asked, "Link to this verdict")),
...charactersOf(verdict), ...verdict.dispositions.flatMap(variantsOf));
  offerTagsOf(verdict.zone);
}

export const checkName = latestOnly(fetchVerdict, showVerdict, (error) => {
  showVerdict(null);
  byId("verdict").append(failure("The verdict", error));
});

/** The details stay until the new ones come, so that the page does not jump. */
export function clearVerdict() {
  checkName.cancel();
  byId("holding").replaceChildren();
  byId("verdict").replaceChildren(field("name").value.trim() === "" ? "" : element("div.outcome.doubtful", "Asking …"));
}
