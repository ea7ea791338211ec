// Says how old the picture is, and marks it as soon as it is no longer what the driver sees. The
// judgement is made here, from the frame on show, so that it holds when the pit is out of reach.
import { durationText } from './clock.js';
import { element, setText, showVerdict } from './dom.js';
import { picture } from './media.js';

/** @import { State } from './types.js' */
/** @import { Verdict } from './dom.js' */

// Figures that change faster than this cannot be read.
const FIGURE_INTERVAL_MS = 300;
let figureAt = 0;

/**
 * @param {State | null} state The last that came.
 * @param {string} trouble Why the pit does not answer, if it does not.
 * @param {number | null} age
 * @returns {Verdict | null} Null for a live picture.
 */
function judge(state, trouble, age) {
  if (!state) return { text: 'CONNECTING', tone: 'caution', detail: trouble };
  const { verdict, live_within_ms: limit } = state.picture;
  const fresh = age !== null && age <= (limit ?? Infinity);
  if (fresh && state.running && (limit !== null || (!trouble && !verdict.text))) return null;
  const old = { text: age === null ? 'NO PICTURE' : `NOT LIVE: ${durationText(age)} OLD`, tone: 'bad' };
  if (trouble) return { ...old, detail: trouble };
  if (!state.running && verdict.text === 'STOPPED' && !state.controls) return { ...verdict, detail: 'The engineer has not started the picture' };
  if (verdict.text) return verdict;
  if (age === null) return { text: 'WAITING FOR A PICTURE', tone: 'caution', detail: '' };
  return { ...old, detail: "The pit has the picture, but this device's connection to it is too weak" };
}

/** @param {Verdict | null} verdict */
function showCaption(verdict) {
  element('screen').classList.toggle('stale', verdict !== null);
  showVerdict(element('headline'), verdict ?? { text: '', tone: 'plain', detail: '' });
  setText(element('reason'), verdict?.detail ?? '');
}

/** @param {string} text */
function showTag(text) {
  element('tag').hidden = !text;
  setText(element('tag'), text);
}

/** @param {[number, number]} shape */
export function showShape([width, height]) {
  if (width > 0 && height > 0) element('screen').style.setProperty('--shape', `${width} / ${height}`);
}

/**
 * @param {State | null} state
 * @param {string} trouble
 */
export function showLivePicture(state, trouble) {
  const now = Date.now();
  const age = picture.capturedAt === null ? null : now - picture.capturedAt;
  const verdict = judge(state, trouble, age);
  showCaption(verdict);
  const slow = state?.picture.slow ?? false;
  showTag(!verdict && slow && age !== null ? `${durationText(age)} old` : picture.stills ? 'No sound on this network' : '');
  if (now - figureAt < FIGURE_INTERVAL_MS) return;
  figureAt = now;
  // While video flows, the age on arrival is the steady figure; it saws by a frame after that.
  const flowing = !verdict && !slow && now - picture.shownAt < 200;
  const shown = flowing ? picture.shownAt - (picture.capturedAt ?? 0) : age;
  showVerdict(element('age'), { text: shown === null ? '–' : durationText(shown), tone: verdict?.tone ?? 'plain', detail: '' });
}

/** @param {string} trouble */
export function showReviewPicture(trouble) {
  showCaption(trouble ? { text: 'NO PICTURE', tone: 'bad', detail: trouble } : null);
  showTag('REVIEW');
}
