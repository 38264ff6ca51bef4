// Everything from the user or the service goes into the page as text nodes, never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {string} tag A tag name, and any classes after dots.
 * @param {...(Node | string)} children
 */
export function element(tag, ...children) {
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
export const glyph = (text) => element("bdi.glyph", /^\p{M}/u.test(text) ? `\u25CC${text}` : text);

/**
 * The label is isolated from its zone, so that right-to-left text does not pull the dot to its side.
 * @param {string} name
 * @returns {(Node | string)[]}
 */
export function fullName(name) {
  const dot = name.includes(".") ? name.indexOf(".") : name.length;
  return [element("bdi", name.slice(0, dot)), name.slice(dot)];
}

/**
 * Names can look alike in any script, and only their ACE forms tell them apart.
 * @param {{name: string, unicode: string}} spellings
 */
export const aceOf = ({name, unicode}) => unicode === name ? "" : element("code.below", element("span.whole", name));

/**
 * @param {string[]} titles
 * @param {HTMLElement[]} rows
 */
export const tableOf = (titles, rows) => element("div.scrolls", element("table",
  element("thead", element("tr", ...titles.map((title) => element("th", title)))), element("tbody", ...rows)));

/**
 * A link to the page with these fields filled in. They stand after the #, which reaches no server's log.
 * @param {Record<string, string>} fields
 * @param {...(Node | string)} children
 */
export function link(fields, ...children) {
  const made = element("a", ...children);
  made.setAttribute("href", `#${new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== ""))}`);
  return made;
}

/**
 * A long text shows its start, and opens on a click.
 * @param {string} text
 */
export const folded = (text) => text.length <= 300 ? text
  : element("details", element("summary", `${text.slice(0, 200)} …`), `… ${text.slice(200)}`);

/** @param {string | null} time */
export const timeOf = (time) => time === null ? "not known" : `${time.slice(0, 10)} ${time.slice(11, 19)} UTC`;

/**
 * Enter asks again at once.
 * @param {string[]} ids
 * @param {() => void} update
 * @param {() => void} [atOnce] Takes away an answer that is about the text before.
 */
export function afterTyping(ids, update, atOnce = () => {}) {
  const pauseMs = 120;
  let timer = 0;
  for (const id of ids) {
    byId(id).addEventListener("input", () => {
      atOnce();
      window.clearTimeout(timer);
      timer = window.setTimeout(update, pauseMs);
    });
    byId(id).addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      atOnce();
      window.clearTimeout(timer);
      update();
    });
  }
}
