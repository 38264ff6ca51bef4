import {byId, element, field, glyph, tableOf} from "./elements.js";
import {call, failure, latestOnly} from "./service.js";

/**
 * @typedef {{code: string, message: string, position?: number, list?: string}} Reason
 * @typedef {{name: string, other: string, mapping?: {from: string, to: string, table: string}}} Piece
 * @typedef {{collides: boolean, pieces?: Piece[], reasons?: Reason[], other_reasons?: Reason[]}} Comparison
 */

/**
 * Look-alikes can be told apart only by these.
 * @param {string} text
 */
const codePointsOf = (text) => element("code.below",
  [...text].map((each) => `U+${(each.codePointAt(0) || 0).toString(16).toUpperCase().padStart(4, "0")}`).join(" "));

/**
 * @param {string[]} titles Of the two names.
 * @param {Piece[]} pieces
 */
export const piecesOf = (titles, pieces) => tableOf([...titles, "Mapping", "Table"], pieces.map(({name, other, mapping}) =>
  element("tr.piece", ...[name, other].map((text) => element("td", glyph(text || "∅"), mapping ? codePointsOf(text) : "")),
    element("td", mapping ? element("code", `${mapping.from || "∅"} → ${mapping.to || "∅"}`) : "equal"),
    element("td", mapping ? mapping.table : ""))));

/**
 * Under the scope `table`, a collision depends on the tags. So each name is tried under every table that takes it.
 * @param {string} name
 * @param {string} other
 */
async function sideOf(name, other) {
  const terms = {convert: true, at: field("at").value.trim() || null};
  const verdict = await call("v1/explain", {name, ...terms});
  /** @type {Comparison[]} */
  const answers = await Promise.all(["", ...verdict.tags].map((tag) => call("v1/compare", {name, tag, other, ...terms})));
  // A missing tag does not matter here.
  const needsTag = verdict.tags.length > 0 && verdict.reasons.some((/** @type {Reason} */ each) => each.code === "tag_required");
  /** @type {Reason[]} */
  const refusals = needsTag ? (await call("v1/explain", {name, tag: verdict.tags[0], ...terms})).reasons : verdict.reasons;
  return {ace: verdict.name, collision: answers.find((answer) => answer.collides), faults: answers[0].other_reasons || [], refusals};
}

async function fetchComparison() {
  const [one, other] = [field("one").value, field("other").value];
  return one.trim() === "" || other.trim() === "" ? [] : Promise.all([sideOf(one, other), sideOf(other, one)]);
}

/** @param {Awaited<ReturnType<typeof sideOf>>[]} sides */
function showComparison([first, second]) {
  const place = byId("comparison");
  place.replaceChildren();
  if (!first) return;
  const faults = [...second.faults.map((reason) => `The first name is not valid: ${reason.message}`),
    ...first.faults.map((reason) => `The other name is not valid: ${reason.message}`)];
  const refusals = [first, second].flatMap((side, index) =>
    side.refusals.map((reason) => `The ${index === 0 ? "first" : "other"} name is refused: ${reason.message}`));
  const collision = first.collision || second.collision;
  if (collision) {
    place.append(element("div.outcome.refused", element("strong", "They collide"), ", so two holders cannot have them"),
      piecesOf(first.collision ? ["One", "The other"] : ["The other", "One"], collision.pieces || []));
  } else if (faults.length > 0) {
    place.append(element("div.outcome.doubtful", element("strong", "They cannot be compared")));
  } else if (first.ace === second.ace) {
    place.append(element("div.outcome.refused", element("strong", "They are the same name")));
  } else {
    place.append(element(refusals.length > 0 ? "div.outcome.doubtful" : "div.outcome.allowed", element("strong", "They do not collide"),
      element("span.below", "This says nothing of whether either is held.")));
  }
  place.append(...(faults.length > 0 ? faults : refusals).map((note) => element("p.quiet", note)));
}

export const compareNames = latestOnly(fetchComparison, showComparison,
  (error) => byId("comparison").replaceChildren(failure("The comparison", error)));

export function clearComparison() {
  compareNames.cancel();
  byId("comparison").replaceChildren();
}
