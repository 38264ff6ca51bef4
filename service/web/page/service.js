// Calls to the service, and the token that they carry. None of them changes anything.

import {byId, element, field} from "./elements.js";

const tokenKey = "idngate-token";
const patienceMs = 10000;
const retryMs = 2000;

/** Until the policies have come, the page takes it that there is a store. */
export const service = {hasStore: true};

export class CallError extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** @param {unknown} error */
export const lacksToken = (error) => error instanceof CallError && [401, 403].includes(error.status);

/** @param {unknown} error */
export const mayPass = (error) => error instanceof CallError && [0, 500, 502, 503, 504].includes(error.status);

/** @returns {never} */
function noAnswer() {
  throw new CallError(0, "The service does not answer");
}

/** @param {number} status */
export const whyNoAccess = (status) => field("token").value.trim() === "" ? "That needs a token. Enter it at the top."
  : status === 401 ? "The service does not know this token. It may have been replaced."
    : "This token does not allow that. The page needs the scopes check and read.";

/** @param {number} status */
function askForToken(status) {
  byId("token-field").hidden = false;
  byId("token-note").textContent = field("token").value.trim() === "" ? "Enter a token to go on. It lasts for this tab."
    : whyNoAccess(status);
}

/**
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function call(path, body) {
  const token = field("token").value.trim();
  const patience = new AbortController();
  window.setTimeout(() => patience.abort(), patienceMs);
  const response = await fetch(path, {
    signal: patience.signal,
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    // A header takes ASCII alone, and no token has anything else.
    headers: token ? {Authorization: `Bearer ${token.replace(/[^ -~]/g, "?")}`} : {},
  }).catch(noAnswer);
  const answer = await response.json().catch(noAnswer);
  if (response.ok) return answer;
  const error = new CallError(response.status, answer.detail);
  if (lacksToken(error) && token === field("token").value.trim()) askForToken(response.status);
  throw error;
}

/**
 * A missing token is no fault, so it gets no alarm.
 * @param {string} what What cannot be shown.
 * @param {unknown} error
 */
export function failure(what, error) {
  if (error instanceof CallError && lacksToken(error)) {
    return element("p.quiet", field("token").value.trim() === "" ? `${what} needs a token. Enter it at the top.`
      : `${what} cannot be shown. ${whyNoAccess(error.status)}`);
  }
  return element("p.alert", `${what} cannot be shown. ${error instanceof Error ? error.message : error}.`,
    mayPass(error) ? " The page keeps trying." : "");
}

/**
 * Makes a function that fetches and then shows, unless it was called again or cancelled meanwhile. After a fault
 * that may pass, it tries again.
 * @template Answer
 * @param {() => Promise<Answer>} fetchAnswer
 * @param {(answer: Answer) => void} show
 * @param {(error: unknown) => void} showFailure
 */
export function latestOnly(fetchAnswer, show, showFailure) {
  let calls = 0;
  const update = async () => {
    const number = ++calls;
    try {
      const answer = await fetchAnswer();
      if (number === calls) show(answer);
    } catch (error) {
      if (number === calls) showFailure(error);
      if (mayPass(error)) window.setTimeout(() => number === calls && update(), retryMs);
    }
  };
  return Object.assign(update, {cancel: () => ++calls});
}

field("token").value = sessionStorage.getItem(tokenKey) || "";
byId("token").addEventListener("input", () => {
  sessionStorage.setItem(tokenKey, field("token").value.trim());
  byId("token-note").textContent = "";
});
