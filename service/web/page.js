// Follows the live policies, the link and the fields, and has each part of the page show itself anew.

import {listMoreNames, listNames} from "./page/bundles.js";
import {compareNames} from "./page/comparison.js";
import {afterTyping, byId, element, field, timeOf} from "./page/elements.js";
import {call, failure, latestOnly} from "./page/service.js";
import {extendGrid, showTable, showZone, showZones} from "./page/tables.js";
import {checkName} from "./page/verdict.js";

/**
 * @typedef {{previous_revision: string, changes: {kind: string, place: string, what: string}[], truncated: boolean}} Diff
 * @typedef {{revision: string, zones: import("./page/tables.js").Zone[], last_error: string | null, live_since: string,
 *   last_change: Diff | null}} Policies
 */

const policyPollMs = 3000;

/** @param {Diff | null} diff */
function showLastChange(diff) {
  byId("last-change").hidden = diff === null;
  if (!diff) return;
  byId("changes").replaceChildren(
    ...diff.changes.map(({kind, place, what}) => element("li", `${place}: `, element("strong", kind), ` ${what}`)));
  byId("changes-note").textContent = `The revision before was ${diff.previous_revision}. ` + (diff.truncated
    ? "These are only the first changes." : diff.changes.length === 0 ? "It meant the same." : "");
}

function showAnswers() {
  checkName();
  compareNames();
  listNames();
}

/** @param {Policies} policies */
function showPolicies(policies) {
  byId("trouble").replaceChildren();
  byId("reload-error").hidden = policies.last_error === null;
  const errorText = byId("reload-error-text");
  // A screen reader would announce it anew each time.
  if (errorText.textContent !== (policies.last_error || "")) errorText.textContent = policies.last_error;
  if (byId("revision").textContent === policies.revision) return;
  byId("revision").textContent = policies.revision;
  byId("live-since").textContent = `, live since ${timeOf(policies.live_since)}`;
  showLastChange(policies.last_change);
  showZones(policies.zones);
  showAnswers();
}

const refreshPolicies = latestOnly(() => call("v1/policies"), showPolicies, (error) => {
  const note = failure("The policy", error);
  if (byId("trouble").textContent !== note.textContent) byId("trouble").replaceChildren(note);
});

function followLink() {
  const given = new URLSearchParams(window.location.hash.slice(1));
  const ids = given.has("name") ? ["name", "tag"] : given.has("registrar") ? ["registrar", "registrant"] : [];
  for (const id of ids) field(id).value = given.get(id) || "";
  if (ids.length > 0) byId(ids[0]).focus();
  showAnswers();
}

afterTyping(["name", "tag"], checkName);
afterTyping(["one", "other"], compareNames);
afterTyping(["registrar", "registrant"], listNames);
afterTyping(["search"], showTable);
afterTyping(["token"], () => {
  refreshPolicies();
  showTable();
  showAnswers();
});
byId("zone").addEventListener("change", showZone);
byId("table").addEventListener("change", showTable);
byId("more").addEventListener("click", extendGrid);
byId("more-names").addEventListener("click", listMoreNames);
window.addEventListener("hashchange", followLink);
// A link to where the page already is changes no hash, though the fields may have been edited since.
document.addEventListener("click", ({target}) => {
  const clicked = target instanceof Element ? target.closest("a") : null;
  if (clicked && clicked.href === window.location.href) followLink();
});
window.setInterval(refreshPolicies, policyPollMs);
followLink();
refreshPolicies();
