import {byId, element, field, glyph, tableOf} from "./elements.js";
import {call, failure, latestOnly} from "./service.js";

/**
 * @typedef {{code: string, message: string, position?: number}} Reason
 * @typedef {{name: string, other: string, mapping?: {from: string, to: string, table: string}}} Piece
 * @typedef {{collides: boolean, pieces?: Piece[], reasons?: Reason[], other_reasons?: Reason[]}} Comparison
 */

/**
 * @param {string[]} titles Of the two names.
 * @param {Piece[]} pieces
 */
export const piecesOf = (titles, pieces) => tableOf([...titles, "Mapping", "Table"], pieces.map(({name, other, mapping}) =>
  element("tr.piece", element("td", glyph(name || "∅")), element("td", glyph(other || "∅")),
    element("td", mapping ? element("code", `${mapping.from || "∅"} → ${mapping.to || "∅"}`) : "equal"),
    element("td", mapping ? mapping.table : ""))));

/** Each name is asked for as the other too, because only that says whether it is valid. */
async function fetchComparison() {
  const [one, other] = [field("one").value, field("other").value];
  if (one.trim() === "" || other.trim() === "") return [];
  return Promise.all([call("v1/compare", {name: one, other, convert: true}),
    call("v1/compare", {name: other, other: one, convert: true})]);
}

/** @param {Comparison[]} answers */
function showComparison([forth, back]) {
  const place = byId("comparison");
  place.replaceChildren();
  if (!forth) return;
  const faults = [...(back.other_reasons || []).map((reason) => `The first name is not valid: ${reason.message}`),
    ...(forth.other_reasons || []).map((reason) => `The other name is not valid: ${reason.message}`)];
  if (forth.collides) {
    place.append(element("div.outcome.refused", element("strong", "They collide"), ", so two holders cannot have them"),
      piecesOf(["One", "The other"], forth.pieces || []));
  } else if (faults.length > 0) {
    place.append(element("div.outcome.doubtful", element("strong", "They cannot be compared")));
  } else {
    place.append(element("div.outcome.allowed", element("strong", "They do not collide")));
  }
  // A missing tag does not matter here.
  const refusals = [forth, back].flatMap((answer, index) => (answer.reasons || [])
    .filter((reason) => reason.code !== "tag_required")
    .map((reason) => `Policy refuses the ${index === 0 ? "first" : "other"} name: ${reason.message}`));
  place.append(...(faults.length > 0 ? faults : refusals).map((note) => element("p.quiet", note)));
}

export const compareNames = latestOnly(fetchComparison, showComparison,
  (error) => byId("comparison").replaceChildren(failure("The comparison", error)));
