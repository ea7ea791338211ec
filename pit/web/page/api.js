// Talks to the pit. Every address is relative to the page's own, which holds the token.

const viewer = crypto.getRandomValues(new Uint32Array(3)).join('-');

export class Refusal extends Error {
  /**
   * @param {number} status Or 0, when the pit did not answer.
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} route
 * @param {Record<string, string>} query
 */
export function addressOf(route, query = {}) {
  return `api/${route}?${new URLSearchParams({ viewer, ...query })}`;
}

/**
 * @param {string} route
 * @param {{query?: Record<string, string>, body?: BodyInit, patienceMs?: number}} details
 */
export async function request(route, { query = {}, body, patienceMs = 15000 } = {}) {
  const method = body === undefined ? 'GET' : 'POST';
  const response = await fetch(addressOf(route, query), { method, body, signal: AbortSignal.timeout(patienceMs) }).catch(() => {
    throw new Refusal(0, 'the pit does not answer');
  });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

/**
 * @param {string} route
 * @param {Record<string, string>} [query]
 * @param {number} [patienceMs]
 * @returns {Promise<any>}
 */
export async function get(route, query, patienceMs) {
  return (await request(route, { query, patienceMs })).json();
}

/**
 * @param {string} route
 * @param {object} content
 * @returns {Promise<any>}
 */
export async function post(route, content) {
  return (await request(route, { body: JSON.stringify(content) })).json();
}

/** @param {number} ms */
export function pause(ms) {
  return new Promise((resume) => setTimeout(resume, ms));
}
