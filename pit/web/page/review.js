// Plays one outing, with its laps and marks, and downloads it.
import { Refusal, addressOf, get, pause, post } from './api.js';
import { clockText } from './clock.js';
import { element, inWords, make, setText, telling } from './dom.js';
import { setReviewed } from './layout.js';
import { setTrack } from './map.js';
import { showSource } from './media.js';
import { showShape } from './picture.js';
import { tilesQuery } from './signals.js';

/** @import { Data } from './types.js' */
/**
 * @typedef {{title: string, driver: string, notes: string, from_s: number, to_s: number, cameras: number[],
 *   account: {text: string, warns: boolean}[], formats: {id: string, label: string}[],
 *   laps: {number: number, from_s: number, time_s: number, time: string, sure: boolean, best: boolean, doubt: string, sectors_s: number[]}[],
 *   marks: {at_s: number, alarm: boolean, text: string}[]}} Details
 */

const position = element('position', HTMLInputElement);
const camera = element('review-camera', HTMLSelectElement);
const speed = element('speed', HTMLSelectElement);
const part = element('download-part', HTMLSelectElement);
const format = element('download-format', HTMLSelectElement);
const notes = element('download-notes');
let outing = '';
let playing = false;
let soughtAt = 0;

/** @param {object} wish */
const steer = (wish) => telling(() => post('playback', wish))();

/** @param {number} seconds */
function seek(seconds) {
  soughtAt = Date.now();
  position.value = String(seconds);
  steer({ at_s: seconds });
}

/** @param {Details} details */
function makeMoments({ laps, marks }) {
  const moments = [
    ...laps.map((lap) => ({
      at: lap.from_s,
      text: `Lap ${lap.number}  ${lap.time}`,
      detail: lap.doubt || lap.sectors_s.map((sector) => sector.toFixed(2)).join(' · '),
      tone: lap.best ? 'good' : '',
    })),
    ...marks.map((mark) => ({ at: mark.at_s, text: `${clockText(mark.at_s)}  ${mark.text}`, detail: '', tone: mark.alarm ? 'bad' : '' })),
  ];
  return moments.map(({ at, text, detail, tone }) => {
    const button = make('button', { onclick: () => seek(at) }, text, make('small', {}, detail));
    if (tone) button.dataset.tone = tone;
    return button;
  });
}

/** Also after the pit has forgotten the playback, as it does of a phone that was locked. */
async function play() {
  const asked = outing;
  await post('play', { outing, camera: Number(camera.value) });
  await post('playback', { at_s: position.valueAsNumber, speed: Number(speed.value), playing });
  // The viewer may have gone back to the live picture meanwhile.
  if (outing === asked) showSource('playback');
  else if (!outing) await post('playback', { close: true });
}

/** @type {(value: string | number, text: string) => HTMLOptionElement} */
const option = (value, text) => make('option', { value: String(value) }, text);

/**
 * What depends on the outing's layout.
 * @param {Details} details
 */
function showLapsAndAccount(details) {
  const laps = details.laps.map((lap) => option(lap.number, `Lap ${lap.number}`));
  part.replaceChildren(option(0, 'Whole outing'), ...laps);
  element('moments').replaceChildren(...makeMoments(details));
  const lines = details.account.map(({ text, warns }) => {
    const line = make('p', {}, inWords(text));
    line.dataset.tone = warns ? 'caution' : 'quiet';
    return line;
  });
  element('review-account').replaceChildren(...lines);
}

/** @param {string} id */
export async function openOuting(id) {
  /** @type {Details} */
  const details = await get('outing', { id }, 120000);
  setReviewed({ id, title: details.title, onChange: async () => showLapsAndAccount(await get('outing', { id })) });
  outing = id;
  playing = true;
  setText(element('review-title'), details.driver ? `${details.title}, ${details.driver}` : details.title);
  setText(element('review-notes'), details.notes);
  Object.assign(position, { min: details.from_s, max: details.to_s, value: details.from_s });
  camera.replaceChildren(...details.cameras.map((number) => option(number, `Camera ${number}`)));
  camera.hidden = details.cameras.length < 2;
  format.replaceChildren(...details.formats.map((kind) => option(kind.id, kind.label)));
  showLapsAndAccount(details);
  notes.replaceChildren();
}

export function closeOuting() {
  if (outing) post('playback', { close: true }).catch(() => {});
  outing = '';
  setReviewed(null);
}

/**
 * @param {boolean} withTrack
 * @returns {Promise<Data | null>} Null while the playback is being set up.
 */
export async function followPlayback(withTrack) {
  let state;
  try {
    state = await get('playback', { ...tilesQuery(), ...(withTrack ? { track: '' } : {}) }, 2000);
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 404) throw error;
    if (outing) await play();
    return null;
  }
  playing = state.playing;
  setText(element('play'), playing ? 'Pause' : 'Play');
  if (Date.now() - soughtAt > 500) position.value = state.at_s;
  setText(element('clock'), `${clockText(position.valueAsNumber)} / ${clockText(Number(position.max))}`);
  showShape(state.shape);
  if (state.track) setTrack(state.track);
  return state.data;
}

/** @param {string[]} warnings */
function showNotes(warnings) {
  // Over http, Chromium lets only well-known kinds of file through, and tells the page nothing.
  if (!isSecureContext) {
    notes.append(make('p', {}, 'If the browser blocks the file, choose Keep or “Download insecure file” in its downloads.'));
  }
  for (const warning of warnings) {
    const line = make('p', {}, inWords(warning));
    line.dataset.tone = 'caution';
    notes.append(line);
  }
}

async function download() {
  const button = element('download', HTMLButtonElement);
  const bar = element('download-progress', HTMLProgressElement);
  [button.disabled, bar.hidden, bar.value] = [true, false, 0];
  notes.replaceChildren();
  try {
    const { id } = await post('export', { outing, format: format.value, lap: Number(part.value), camera: Number(camera.value) });
    let progress = { ready: false, done: 0, problem: '', warnings: [] };
    for (; !progress.ready; bar.value = progress.done) {
      await pause(300);
      progress = await get('export', { id });
      if (progress.problem) throw new Error(progress.problem);
    }
    make('a', { href: addressOf('download', { id }), download: '' }).click();
    showNotes(progress.warnings);
  } finally {
    [button.disabled, bar.hidden] = [false, true];
  }
}

position.oninput = () => void (Date.now() - soughtAt > 120 && seek(position.valueAsNumber));
position.onchange = () => seek(position.valueAsNumber);
element('play').onclick = () => steer({ playing: !playing });
element('step-back').onclick = () => steer({ step: -1 });
element('step-on').onclick = () => steer({ step: 1 });
speed.onchange = () => steer({ speed: Number(speed.value) });
camera.onchange = telling(play);
element('download').onclick = telling(download);
