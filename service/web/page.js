// Follows the live policies, the link and the fields, and has each part of the page show itself anew.

import {pickTable, readAddress} from "./page/address.js";
import {listMoreNames, listNames, listNamesOfNewHolder} from "./page/bundles.js";
import {clearComparison, compareNames} from "./page/comparison.js";
import {afterTyping, byId, element, field, timeOf} from "./page/elements.js";
import {call, failure, latestOnly, service} from "./page/service.js";
import {extendGrid, showPickedTable, showTable, showZone, showZones} from "./page/tables.js";
import {checkName, clearVerdict} from "./page/verdict.js";

/**
 * @typedef {{previous_revision: string, changes: {kind: string, place: string, what: string}[], truncated: boolean}} Diff
 * @typedef {{revision: string, zones: import("./page/tables.js").Zone[], last_error: string | null, live_since: string,
 *   last_change: Diff | null, warnings: string[], has_store: boolean}} Policies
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

/** @param {string[]} warnings */
function showWarnings(warnings) {
  byId("warnings").hidden = warnings.length === 0;
  byId("warning-count").textContent = `Warnings of the last load: ${warnings.length}`;
  byId("warning-list").replaceChildren(...warnings.map((warning) => element("li", warning)));
}

function showAnswers() {
  checkName();
  compareNames();
}

function clearAnswers() {
  clearVerdict();
  clearComparison();
}

/** @param {Policies} policies */
function showPolicies(policies) {
  byId("trouble").replaceChildren();
  byId("reload-error").hidden = policies.last_error === null;
  const errorText = byId("reload-error-text");
  // A screen reader would announce it anew each time.
  if (errorText.textContent !== (policies.last_error || "")) errorText.textContent = policies.last_error;
  // Without a store, a token helps only where these very policies need one.
  byId("token-field").hidden = !policies.has_store && field("token").value === "";
  byId("holder-section").hidden = !policies.has_store;
  if (byId("revision").textContent === policies.revision && service.hasStore === policies.has_store) return;
  service.hasStore = policies.has_store;
  showWarnings(policies.warnings);
  byId("revision").textContent = policies.revision;
  byId("live-since").textContent = `, live since ${timeOf(policies.live_since)}`;
  showLastChange(policies.last_change);
  showZones(policies.zones);
  clearAnswers();
  showAnswers();
}

const refreshPolicies = latestOnly(() => call("v1/policies"), showPolicies, (error) => {
  const note = failure("The policy", error);
  if (byId("trouble").textContent !== note.textContent) byId("trouble").replaceChildren(note);
});

function followLink() {
  readAddress();
  clearAnswers();
  showAnswers();
  showPickedTable();
  listNamesOfNewHolder();
}

afterTyping(["name", "tag"], checkName, clearVerdict);
afterTyping(["one", "other"], compareNames, clearComparison);
afterTyping(["registrar", "registrant"], listNames);
afterTyping(["search"], showTable);
afterTyping(["at"], () => {
  showAnswers();
  showTable();
}, clearAnswers);
afterTyping(["token"], () => {
  refreshPolicies();
  showTable();
  showAnswers();
  listNames();
}, clearAnswers);
for (const [id, show] of Object.entries({zone: showZone, table: showTable})) {
  byId(id).addEventListener("change", () => {
    pickTable();
    show();
  });
}
byId("more").addEventListener("click", extendGrid);
byId("more-names").addEventListener("click", listMoreNames);
window.addEventListener("hashchange", followLink);
followLink();

// The next poll waits for this one, which could otherwise never report that the service hangs.
const poll = () => refreshPolicies().then(() => window.setTimeout(poll, policyPollMs));
poll();
