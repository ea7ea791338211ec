// The list of outings.
import { get, post } from './api.js';
import { element, fill, make, telling } from './dom.js';

/** @typedef {{id: string, title: string, driver: string, started: string, copy: string, here: boolean, can_be_fetched: boolean}} Outing */

/** @param {Outing} outing */
export function detailsOf({ driver, started, copy }) {
  const date = new Date(started);
  const when = isNaN(date.getTime()) ? 'Date unknown' : date.toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
  return [driver, when, copy].filter(Boolean).join(', ');
}

/**
 * @param {boolean} mayFetch
 * @param {(id: string) => unknown} open
 */
export async function listOutings(mayFetch, open) {
  /** @type {{outings: Outing[]}} */
  const { outings } = await get('outings');
  const makeRow = (/** @type {Outing} */ outing) => {
    const name = make('button', { disabled: !outing.here, onclick: telling(() => open(outing.id)) }, outing.title, make('small', {}, detailsOf(outing)));
    const fetchIt = make('button', { onclick: telling(() => post('fetch', { outing: outing.id })) }, 'Fetch');
    return make('li', {}, name, ...(mayFetch && outing.can_be_fetched ? [fetchIt] : []));
  };
  element('no-outings').hidden = outings.length > 0;
  fill(element('outings'), [outings, mayFetch], () => outings.map(makeRow));
}
