// Keeps the address and the fields in step, so that a copied link asks the same question.
import {byId, field} from "./elements.js";

const sections = [["name", "tag", "at"], ["one", "other"], ["registrar", "registrant"], ["zone", "table"]];
const ids = sections.flat();

/**
 * What a link or the user has picked. These lists get their choices only once the policies have come.
 * @type {Record<string, string>}
 */
export const picked = {zone: "", table: ""};

/** @param {string} id */
const valueOf = (id) => id in picked ? picked[id] : field(id).value;

function writeAddress() {
  const filled = ids.map((id) => [id, valueOf(id)]).filter(([, value]) => value !== "");
  window.history.replaceState("visited", "", `#${new URLSearchParams(filled)}`);
}

/** A link about one section leaves the others as they are. Going back restores them all, and moves no focus. */
export function readAddress() {
  const given = new URLSearchParams(window.location.hash.slice(1));
  const named = window.history.state === "visited" ? [] : sections.filter((section) => section.some((id) => given.has(id)));
  for (const id of named.length === 0 ? ids : named.flat()) {
    if (id in picked) picked[id] = given.get(id) || "";
    else field(id).value = given.get(id) || "";
  }
  if (named.length > 0) byId(named[0][0]).focus();
  writeAddress();
}

export function pickTable() {
  for (const id of Object.keys(picked)) picked[id] = field(id).value;
  writeAddress();
}

for (const id of ids.filter((each) => !(each in picked))) byId(id).addEventListener("input", writeAddress);
