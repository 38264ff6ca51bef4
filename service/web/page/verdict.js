import {holdingOf} from "./bundles.js";
import {byId, element, field, fullName, glyph, link, tableOf} from "./elements.js";
import {call, failure, latestOnly} from "./service.js";
import {offerTagsOf, zoneInUnicode} from "./tables.js";

/**
 * @typedef {{character: string, code_point: string, name: string, script: string}} Character
 * @typedef {{disposition: string, variants: {a_label: string, u_label: string}[], truncated: boolean}} Group
 * @typedef {{allowed: boolean, name?: string, zone?: string, u_label?: string, tag?: string, epp: {code: number},
 *   reasons: import("./comparison.js").Reason[], characters: Character[], dispositions: Group[], tags: string[],
 *   collisions_checked?: boolean, flags?: {list: string, label: string}[], claims?: {label: string, key: string}[]}} Verdict
 * @typedef {import("./bundles.js").Holding} Holding
 */

/**
 * @param {Verdict} verdict
 * @param {Holding["state"]} state
 */
function noteOnHeldNames(verdict, state) {
  if (verdict.collisions_checked || state === "held" || state === "free") return "Held names were looked at.";
  return state === "no store" ? "Held names were not looked at, because the service has no store."
    : state === "not asked" ? "Held names were not looked at. That needs a token." : "Held names could not be looked at.";
}

/**
 * Green means that this very name is allowed, and is not known to be held.
 * @param {Verdict} verdict
 * @param {Holding["state"]} state
 */
function outcomeOf(verdict, state) {
  const note = element("span.below", noteOnHeldNames(verdict, state));
  if (verdict.allowed && state === "held") return element("div.outcome.refused", element("strong", "Taken"), ", though policy allows it", note);
  if (verdict.allowed) {
    return element(state === "failed" ? "div.outcome.doubtful" : "div.outcome.allowed", element("strong", "Allowed"), " by policy", note);
  }
  const reasons = verdict.reasons.map((reason) => element("li", `${reason.message} (`, element("code", reason.code),
    reason.list ? `, list ${reason.list})` : ")"));
  return element("div.outcome.refused", element("strong", "Refused"), ` with EPP ${verdict.epp.code}`,
    element("ul", ...reasons), verdict.zone && verdict.name ? note : "");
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

/** @param {Verdict} verdict */
function remarksOf(verdict) {
  const others = verdict.tags.filter((tag) => tag !== verdict.tag);
  return [...(verdict.flags || []).map(({list, label}) => `The list ${list} flags it, by the label ${label}.`),
    ...(verdict.claims || []).map(({label, key}) => `It matches the trademark label ${label}, with the key ${key}.`),
    ...(others.length > 0 ? [`Another table takes it, under the tag ${others.map((tag) => `“${tag}”`).join(" or ")}.`] : []),
  ].map((text) => element("p.quiet.remark", text));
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

async function fetchVerdict() {
  const asked = {name: field("name").value, tag: field("tag").value.trim()};
  if (asked.name.trim() === "") return null;
  /** @type {Verdict} */
  const verdict = await call("v1/explain", {...asked, convert: true});
  // Without a token, only a name that is taken is a reason to ask for one.
  const looksUp = field("token").value.trim() !== "" || verdict.reasons.some((reason) => reason.code.endsWith("_taken"));
  /** @type {Holding} */
  const holding = looksUp && verdict.zone && verdict.name ? await holdingOf(verdict.name) : {state: "not asked", parts: []};
  return {asked, verdict, holding};
}

/** @param {{asked: Record<string, string>, verdict: Verdict, holding: Holding} | null} found */
function showVerdict(found) {
  for (const id of ["verdict", "holding", "details"]) byId(id).replaceChildren();
  byId("examples").hidden = field("name").value.trim() !== "";
  if (!found) return;
  const {asked, verdict, holding} = found;
  byId("verdict").append(outcomeOf(verdict, holding.state));
  byId("holding").append(...holding.parts, holding.parts.length > 1 ? element("h3", "The name that was asked for") : "");
  byId("details").append(spellingsOf(verdict), ...remarksOf(verdict), element("p.quiet.share", link(asked, "Link to this verdict")),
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
