// The link, the alarms, who speaks, and the health of car and pit.
import { element, fill, make, setText, showVerdict } from './dom.js';

/** @import { State } from './types.js' */
/** @import { Verdict } from './dom.js' */

/**
 * @param {string} id
 * @param {Verdict[]} lines
 */
function showNotices(id, lines) {
  fill(element(id), lines, () => lines.map((line) => showVerdict(make('div'), line)));
}

/** @param {State['health'][0]} row */
function makeHealthRow({ name, verdict }) {
  if (!verdict) return make('div', { className: 'heading' }, make('dt', {}, name));
  return make('div', {}, make('dt', {}, name), showVerdict(make('dd'), verdict));
}

/** @param {State} state */
export function showStatus(state) {
  document.body.classList.remove('cut-off');
  document.title = state.title ? `${state.title} – Pitlink` : 'Pitlink';
  showVerdict(element('link'), state.link);
  setText(element('title'), state.title);
  setText(element('figures'), state.picture.figures);
  element('driver-level', HTMLMeterElement).value = Math.sqrt(state.driver_level);
  element('talker').hidden = state.talker === null;
  setText(element('talker'), state.talker === null ? '' : `${state.talker} is speaking`);
  showNotices('alarms', state.alarms);
  showNotices('faults', state.faults);
  fill(element('health'), state.health, () => state.health.map(makeHealthRow));
}

/**
 * What is on show is then only what was last known.
 * @param {string} trouble
 */
export function showCutOff(trouble) {
  document.body.classList.add('cut-off');
  showVerdict(element('link'), { text: 'NO PIT', tone: 'bad', detail: trouble });
  element('talker').hidden = true;
  element('driver-level', HTMLMeterElement).value = 0;
}

// Nobody scrolls a television, and it has room under the picture.
const television = matchMedia('(min-width: 1700px) and (min-height: 900px)');
const placeHealth = () => element(television.matches ? 'stage' : 'side').append(element('health-card'));
television.onchange = placeHealth;
placeHealth();
