// The dialog in which each viewer chooses their own signals. The engineer also sets limits there,
// which hold for everyone.
import { get } from './api.js';
import { element, make, openDialog, setText, telling } from './dom.js';
import { changeLayout, layoutQuery } from './layout.js';
import { recall, remember } from './stored.js';

/** @import { Gauge, Tile } from './types.js' */

const MOST_TILES = 64;
const LIMITS = /** @type {const} */ ([
  ['low', 'Below', 'Alarm', 'below'],
  ['high', 'Above', 'Alarm', 'above'],
  ['warn_low', 'Warn below', 'Warn', 'below'],
  ['warn_high', 'Warn above', 'Warn', 'above'],
]);
const search = element('search', HTMLInputElement);
/** @type {Gauge[]} */
let onShow = [];
let isEngineer = false;

/** @returns {Tile[] | null} Null while this viewer follows the pit's own choice. */
function ownTiles() {
  try {
    const stored = JSON.parse(recall('tiles'));
    return stored.slice(0, MOST_TILES).map((/** @type {Tile} */ tile) => ({ channel: String(tile.channel), plot: tile.plot === true }));
  } catch {
    return null;
  }
}

function presentTiles() {
  return ownTiles() ?? onShow.map(({ channel, plot }) => ({ channel, plot }));
}

/** @returns {Record<string, string>} What tells the pit this viewer's choice. */
export function tilesQuery() {
  const tiles = ownTiles();
  return tiles ? { tiles: JSON.stringify(tiles) } : {};
}

/**
 * @param {Gauge[]} gauges
 * @param {boolean} engineer
 */
export function noteGauges(gauges, engineer) {
  onShow = gauges;
  isEngineer = engineer;
}

/** @param {(tiles: Tile[]) => Tile[]} change */
function changeTiles(change) {
  const tiles = change(presentTiles());
  if (tiles.length > MOST_TILES) throw new Error(`a page can show at most ${MOST_TILES} signals`);
  remember('tiles', JSON.stringify(tiles));
}

/** @param {string} channel */
function makeLimitFields(channel) {
  const gauge = onShow.find((shown) => shown.channel === channel);
    const fields = LIMITS.map(([key, placeholder, what, side]) =>
    make('input', { type: 'number', step: 'any', placeholder, ariaLabel: `${what} when ${channel} is ${side}`, value: String(gauge?.[key] ?? '') }),
  );
  const states = make('input', { placeholder: 'On state', ariaLabel: `Alarm on these states of ${channel}`, value: gauge?.on ?? '' });
  const send = telling(() => {
    const limits = fields.map((field, index) => [LIMITS[index][0], field.value === '' ? null : field.valueAsNumber]);
    return changeLayout('limits', { channel, on: states.value, ...Object.fromEntries(limits) });
  });
  for (const field of [...fields, states]) field.onchange = send;
  return [...fields, states];
}

/** @param {Tile} tile */
function makeChosenRow({ channel, plot }) {
  const box = make('input', { type: 'checkbox', checked: plot, ariaLabel: `Plot ${channel}` });
  box.onchange = () => changeTiles((tiles) => tiles.map((tile) => (tile.channel === channel ? { channel, plot: box.checked } : tile)));
  const remove = make('button', { ariaLabel: `Remove ${channel}` }, 'Remove');
  remove.onclick = () => {
    changeTiles((tiles) => tiles.filter((tile) => tile.channel !== channel));
    listChosen();
  };
  const limits = isEngineer ? makeLimitFields(channel) : [];
  const settings = make('span', { className: 'buttons' }, make('label', { className: 'check' }, box, 'Plot'), ...limits, remove);
  return make('li', {}, make('b', {}, channel), settings);
}

function listChosen() {
  element('chosen').replaceChildren(...presentTiles().map(makeChosenRow));
}

/** @param {{name: string, unit: string}} channel */
function makeFoundRow({ name, unit }) {
  const add = make('button', {}, `+ ${name}`, unit ? `  (${unit})` : '');
  add.onclick = telling(() => {
    changeTiles((tiles) => [{ channel: name, plot: false }, ...tiles.filter((tile) => tile.channel !== name)]);
    listChosen();
  });
  return make('li', {}, add);
}

async function listFound() {
  const words = search.value;
  const { channels, count } = await get('channels', { search: words.trim(), ...layoutQuery() });
  if (words !== search.value) return;
  element('found').replaceChildren(...channels.map(makeFoundRow));
  const more = count - channels.length;
  setText(element('found-note'), count === 0 ? 'No signal has that name.' : more > 0 ? `${more} more: type to narrow the list.` : '');
}

export const chooseSignals = telling(() => {
  openDialog('signal-choice');
  listChosen();
  return listFound();
});

element('open-signals').onclick = chooseSignals;
search.oninput = telling(listFound);
search.onkeydown = async (/** @type {KeyboardEvent} */ event) => {
  if (event.key !== 'Enter') return;
  await telling(listFound)();
  element('found').querySelector('button')?.click();
};
element('usual-signals').onclick = () => {
  remember('tiles', '');
  element('signal-choice', HTMLDialogElement).close();
};
