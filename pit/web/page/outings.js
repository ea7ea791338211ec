// The list of outings.
import { get, post } from './api.js';
import { element, fill, make, showVerdict, telling } from './dom.js';

/** @import { Verdict } from './dom.js' */
/**
 * @typedef {{id: string, title: string, driver: string, started: string, date_is_unsure: boolean, copy: string, here: boolean,
 *   can_be_fetched: boolean, removals: Record<string, string>}} Outing
 */

/** @param {Outing} outing */
export function detailsOf({ driver, started, date_is_unsure: unsure, copy }) {
  const date = new Date(started);
  const when = isNaN(date.getTime()) ? 'Date unknown' : date.toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
  return [driver, unsure ? `${when} (unsure)` : when, copy].filter(Boolean).join(', ');
}

/** @param {Outing} outing */
function makeRemoveButtons({ id, title, removals }) {
  return Object.entries(removals).map(([from, question]) => {
    const onclick = telling(() => confirm(question) && post('remove-outing', { outing: id, from }));
    return make('button', { onclick, ariaLabel: `Remove ${title} from the ${from}` }, `Remove from ${from}`);
  });
}

/**
 * @param {boolean} isEngineer
 * @param {(id: string) => unknown} open
 */
export async function listOutings(isEngineer, open) {
  /** @type {{outings: Outing[], room: Verdict}} */
  const { outings, room } = await get('outings');
  showVerdict(element('room'), room);
  const tidying = isEngineer && element('tidy', HTMLInputElement).checked;
  const makeRow = (/** @type {Outing} */ outing) => {
    const name = make('button', { disabled: !outing.here, onclick: telling(() => open(outing.id)) }, outing.title, make('small', {}, detailsOf(outing)));
    const fetchIt = make('button', { onclick: telling(() => post('fetch', { outing: outing.id })) }, 'Fetch');
    return make('li', {}, name, ...(isEngineer && outing.can_be_fetched ? [fetchIt] : []), ...(tidying ? makeRemoveButtons(outing) : []));
  };
  element('no-outings').hidden = outings.length > 0;
  fill(element('outings'), [outings, isEngineer, tidying], () => outings.map(makeRow));
}
