// Whose layout the dialogs show and change: the car's, or that of the outing in review.
import { get, request } from './api.js';

/** @typedef {{files: string[], problems: string[], encodings: string[], changed: boolean}} Layout */
/** @typedef {{id: string, title: string, onChange: () => unknown}} Reviewed */

/** @type {Reviewed | null} */
let reviewed = null;

/** @param {Reviewed | null} outing Null for the car. */
export function setReviewed(outing) {
  reviewed = outing;
}

export function reviewedOuting() {
  return reviewed;
}

/** @returns {Record<string, string>} */
export function layoutQuery() {
  return reviewed ? { outing: reviewed.id } : {};
}

/** @returns {Promise<Layout>} */
export function getLayout() {
  return get('layout', layoutQuery());
}

/**
 * @param {string} route
 * @param {object | File} content
 * @returns {Promise<Layout>}
 */
export async function changeLayout(route, content) {
  const isFile = content instanceof File;
  const query = { ...layoutQuery(), ...(isFile ? { name: content.name } : {}) };
  const body = isFile ? content : JSON.stringify(content);
  const layout = await (await request(route, { query, body, patienceMs: 60000 })).json();
  await reviewed?.onChange();
  return layout;
}
