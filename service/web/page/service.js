// Calls to the service, and the token that they carry. None of them changes anything.

import {byId, element, field} from "./elements.js";

const tokenKey = "idngate-token";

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

/** @param {number} status */
function askForToken(status) {
  byId("token-note").textContent = field("token").value.trim() === "" ? "Enter a token to go on. It lasts for this tab."
    : status === 401 ? "The service does not know this token. It may have been replaced."
      : "This token does not allow that. The page needs the scopes check and read.";
  byId("token-field").hidden = false;
}

/**
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function call(path, body) {
  const token = field("token").value.trim();
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    // A header takes ASCII alone, and no token has anything else.
    headers: token ? {Authorization: `Bearer ${token.replace(/[^ -~]/g, "?")}`} : {},
  });
  const answer = await response.json();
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
export const failure = (what, error) => lacksToken(error) ? element("p.quiet", `${what} needs a token. Enter it at the top.`)
  : element("p.alert", `${what} cannot be shown: ${error instanceof Error ? error.message : error}`);

/**
 * Makes a function that fetches and then shows, unless it was called again meanwhile.
 * @template Answer
 * @param {() => Promise<Answer>} fetchAnswer
 * @param {(answer: Answer) => void} show
 * @param {(error: unknown) => void} showFailure
 */
export function latestOnly(fetchAnswer, show, showFailure) {
  let calls = 0;
  return async () => {
    const number = ++calls;
    try {
      const answer = await fetchAnswer();
      if (number === calls) show(answer);
    } catch (error) {
      if (number === calls) showFailure(error);
    }
  };
}

field("token").value = sessionStorage.getItem(tokenKey) || "";
byId("token-field").hidden = field("token").value === "";
byId("token").addEventListener("input", () => {
  sessionStorage.setItem(tokenKey, field("token").value.trim());
  byId("token-note").textContent = "";
});
