import {holdingOf} from "./bundles.js";
import {byId, element, field, fullName, glyph, link, tableOf} from "./elements.js";
import {call, failure, latestOnly} from "./service.js";
import {offerTagsOf} from "./tables.js";

/**
 * @typedef {{character: string, code_point: string, name: string, script: string}} Character
 * @typedef {{disposition: string, variants: {a_label: string, u_label: string}[], truncated: boolean}} Group
 * @typedef {{allowed: boolean, name?: string, zone?: string, u_label?: string, tag?: string, epp: {code: number},
 *   reasons: import("./comparison.js").Reason[], characters: Character[], dispositions: Group[]}} Verdict
 */

/** @param {Verdict} verdict */
function outcomeOf(verdict) {
  if (verdict.allowed) return element("div.outcome.allowed", element("strong", "Allowed"), " by policy");
  const reasons = verdict.reasons.map((reason) => element("li", `${reason.message} (`, element("code", reason.code), ")"));
  return element("div.outcome.refused", element("strong", "Refused"), ` with EPP ${verdict.epp.code}`,
    element("ul", ...reasons));
}

/** @param {Verdict} verdict */
function spellingsOf(verdict) {
  const list = element("dl");
  if (verdict.u_label) {
    list.append(element("dt", "Unicode"), element("dd", ...fullName(`${verdict.u_label}.${verdict.zone}`)));
  }
  if (verdict.name) list.append(element("dt", "ACE"), element("dd", element("code", verdict.name)));
  if (verdict.tag) list.append(element("dt", "Table"), element("dd", verdict.tag));
  return list;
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
  return {asked, verdict, holding: looksUp && verdict.zone && verdict.name ? await holdingOf(verdict.name) : []};
}

/** @param {{asked: Record<string, string>, verdict: Verdict, holding: HTMLElement[]} | null} found */
function showVerdict(found) {
  for (const id of ["verdict", "holding", "details"]) byId(id).replaceChildren();
  byId("examples").hidden = found !== null;
  if (!found) return;
  const {asked, verdict, holding} = found;
  byId("verdict").append(outcomeOf(verdict));
  byId("holding").append(...holding, holding.length > 1 ? element("h3", "The name that was asked for") : "");
  byId("details").append(spellingsOf(verdict), element("p.quiet.share", link(asked, "Link to this verdict")),
    ...charactersOf(verdict), ...verdict.dispositions.flatMap(variantsOf));
  offerTagsOf(verdict.zone);
}

export const checkName = latestOnly(fetchVerdict, showVerdict, (error) => {
  showVerdict(null);
  byId("verdict").append(failure("The verdict", error));
});
