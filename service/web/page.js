// Everything from the user or the service goes into the page as text nodes, never as markup.

/**
 * @typedef {{code: string, message: string, position?: number}} Reason
 * @typedef {{character: string, code_point: string, name: string, script: string}} Character
 * @typedef {{disposition: string, variants: {a_label: string, u_label: string}[], truncated: boolean}} Group
 * @typedef {{allowed: boolean, name?: string, zone?: string, u_label?: string, tag?: string, revision: string,
 *   epp: {code: number}, reasons: Reason[], characters: Character[], dispositions: Group[]}} Verdict
 * @typedef {{name: string, other: string, mapping?: {from: string, to: string, table: string}}} Piece
 * @typedef {{collides: boolean, pieces?: Piece[], reasons?: Reason[]}} Comparison
 * @typedef {{tag: string, entries: number, effective?: string}} Table
 * @typedef {{zone: string, idna: string, tag: string, variants: string, set?: string, tables: Table[]}} Zone
 * @typedef {{text: string, code_points: string, name: string, in_repertoire: boolean, variants: string[]}} Entry
 */

const typingPauseMs = 120;
const policyPollMs = 3000;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {Zone[]} */
let zones = [];

/**
 * @param {string} tag A tag name, and any classes after dots.
 * @param {...(Node | string)} children
 */
function element(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  made.classList.add(...classes);
  made.append(...children);
  return made;
}

/**
 * A combining mark gets a dotted circle to sit on.
 * @param {string} text
 */
const glyph = (text) => element("bdi.glyph", /^\p{M}/u.test(text) ? `\u25CC${text}` : text);

/**
 * @param {string[]} titles
 * @param {HTMLElement[]} rows
 */
const tableOf = (titles, rows) => element("table",
  element("thead", element("tr", ...titles.map((title) => element("th", title)))), element("tbody", ...rows));

/**
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
async function call(path, body) {
  const token = field("token").value.trim();
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: token ? {Authorization: `Bearer ${token}`} : {},
  });
  if (response.status === 401) byId("token-field").hidden = false;
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

/**
 * Makes a function that fetches and then shows, unless it was called again meanwhile.
 * @template Answer
 * @param {() => Promise<Answer>} fetchAnswer
 * @param {(answer: Answer) => void} show
 * @param {(cause: string) => void} showFailure
 */
function latestOnly(fetchAnswer, show, showFailure) {
  let calls = 0;
  return async () => {
    const number = ++calls;
    try {
      const answer = await fetchAnswer();
      if (number === calls) show(answer);
    } catch (error) {
      if (number === calls) showFailure(error instanceof Error ? error.message : String(error));
    }
  };
}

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
  // The label is isolated from its zone, so that right-to-left text does not pull the dot to its side.
  if (verdict.u_label) {
    list.append(element("dt", "Unicode"), element("dd", element("bdi", verdict.u_label), `.${verdict.zone}`));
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

/** @param {string | undefined} name */
function tablesOf(name) {
  const zone = zones.find((each) => each.zone === name);
  return zone ? zone.tables : [];
}

/** @param {Verdict | null} verdict */
function showVerdict(verdict) {
  byId("verdict").replaceChildren(verdict ? outcomeOf(verdict) : "");
  byId("details").replaceChildren();
  if (!verdict) return;
  byId("details").append(spellingsOf(verdict), ...charactersOf(verdict), ...verdict.dispositions.flatMap(variantsOf));
  byId("tags").replaceChildren(...tablesOf(verdict.zone).map((table) => new Option(table.tag)));
}

const checkName = latestOnly(
  async () => field("name").value.trim() === "" ? null
    : call("v1/explain", {name: field("name").value, tag: field("tag").value.trim(), convert: true}),
  showVerdict,
  (cause) => {
    showVerdict(null);
    byId("verdict").append(element("p.alert", `No verdict: ${cause}`));
  });

/** @param {Piece} piece */
function rowOf({name, other, mapping}) {
  return element("tr", element("td", glyph(name || "∅")), element("td", glyph(other || "∅")),
    element("td", mapping ? element("code", `${mapping.from || "∅"} → ${mapping.to || "∅"}`) : "equal"),
    element("td", mapping ? mapping.table : ""));
}

/** @param {Comparison | null} comparison */
function showComparison(comparison) {
  const place = byId("comparison");
  place.replaceChildren();
  if (!comparison) return;
  if (comparison.collides) {
    place.append(element("div.outcome.refused", element("strong", "They collide"), ", so two holders cannot have them"),
      tableOf(["One", "The other", "Mapping", "Table"], (comparison.pieces || []).map(rowOf)));
  } else {
    place.append(element("div.outcome.allowed", element("strong", "They do not collide")));
  }
  // A missing tag does not matter here, but a mistyped zone does.
  const notes = (comparison.reasons || []).filter((reason) => reason.code !== "tag_required");
  place.append(...notes.map((reason) => element("p.quiet", `Policy refuses the first name: ${reason.message}`)));
}

const compareNames = latestOnly(
  async () => ["one", "other"].some((id) => field(id).value.trim() === "") ? null
    : call("v1/compare", {name: field("one").value, other: field("other").value, convert: true}),
  showComparison,
  (cause) => byId("comparison").replaceChildren(element("p.alert", `No answer: ${cause}`)));

/** @param {Entry} entry */
function cellOf(entry) {
  const cell = element(entry.in_repertoire ? "li" : "li.target-only", glyph(entry.text), element("code", entry.code_points));
  if (entry.variants.length > 0) {
    cell.append(element("span.quiet", "≈", ...entry.variants.flatMap((text) => [" ", element("bdi", text || "∅")])));
  }
  cell.title = entry.in_repertoire ? entry.name : `${entry.name}, only as a variant`;
  return cell;
}

const extendGrid = latestOnly(
  async () => field("table").value === "" ? {total: 0, entries: []} : call(`v1/table?${new URLSearchParams({
    zone: field("zone").value, tag: field("table").value, offset: String(byId("grid").childElementCount),
  })}`),
  (/** @type {{total: number, entries: Entry[]}} */ page) => {
    byId("grid").append(...page.entries.map(cellOf));
    byId("more").hidden = byId("grid").childElementCount >= page.total;
  },
  (cause) => byId("table-facts").replaceChildren(`The table cannot be shown: ${cause}`));

function showTable() {
  const zone = zones.find((each) => each.zone === field("zone").value);
  const table = tablesOf(field("zone").value).find((each) => each.tag === field("table").value);
  const facts = zone ? [`IDNA${zone.idna}`, `tag ${zone.tag}`, `variants: ${zone.variants}`] : [];
  if (zone && zone.set) {
    const members = zones.filter((each) => each.set === zone.set).map((each) => each.zone);
    facts.push(`in the set of ${members.join(", ")}`);
  }
  facts.push(table ? `${table.entries} entries` : "no tables, so the protocol alone decides");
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

function showZone() {
  offer("table", tablesOf(field("zone").value).map((table) => table.tag));
  showTable();
}

/** @param {{revision: string, zones: Zone[], last_error: string | null}} policies */
function showPolicies(policies) {
  byId("trouble").hidden = true;
  byId("reload-error").hidden = policies.last_error === null;
  const errorText = byId("reload-error-text");
  // A screen reader would announce it anew each time.
  if (errorText.textContent !== (policies.last_error || "")) errorText.textContent = policies.last_error;
  if (byId("revision").textContent === policies.revision) return;
  byId("revision").textContent = policies.revision;
  zones = policies.zones;
  offer("zone", zones.map((zone) => zone.zone));
  showZone();
  checkName();
  compareNames();
}

const refreshPolicies = latestOnly(() => call("v1/policies"), showPolicies, (cause) => {
  byId("trouble").textContent = `The policies cannot be read: ${cause}`;
  byId("trouble").hidden = false;
});

/**
 * @param {string[]} ids
 * @param {() => void} update
 */
function afterTyping(ids, update) {
  let timer = 0;
  for (const id of ids) {
    byId(id).addEventListener("input", () => {
      window.clearTimeout(timer);
      timer = window.setTimeout(update, typingPauseMs);
    });
  }
}

afterTyping(["name", "tag"], checkName);
afterTyping(["one", "other"], compareNames);
byId("token").addEventListener("input", refreshPolicies);
byId("zone").addEventListener("change", showZone);
byId("table").addEventListener("change", showTable);
byId("more").addEventListener("click", extendGrid);
window.setInterval(refreshPolicies, policyPollMs);
refreshPolicies();
