// Asks the pit for its state five times a second, for ever, and shows it in the view that is open.
import { Refusal, addressOf, get, pause } from './api.js';
import { notePitTime, tellPitTheDate } from './clock.js';
import { silenceDriver } from './comfort.js';
import './dbc.js';
import { closeDialogs, element, inWords, openDialog } from './dom.js';
import { showControls } from './engineer.js';
import './keys.js';
import { setTrack, showTrack } from './map.js';
import { showSource, tendMedia } from './media.js';
import { listOutings } from './outings.js';
import { showLivePicture, showReviewPicture, showShape } from './picture.js';
import { closeOuting, followPlayback, openOuting } from './review.js';
import './share.js';
import { noteGauges, tilesQuery } from './signals.js';
import { isSpeaking } from './speak.js';
import { showCutOff, showStatus } from './status.js';
import { markTilesStale, showTiles } from './tiles.js';

/** @import { Data, State } from './types.js' */

const POLL_MS = 200;
const SLOW_POLL_MS = 1500;
// Without an answer for this long, the numbers on show are no longer now.
const CUT_OFF_MS = 1200;
// The pit may have ended the call by then.
const FORGOTTEN_MS = 5000;

/** @type {'live' | 'outings' | 'review'} */
let view = 'live';
/** @type {State | null} */
let state = null;
let answeredAt = Date.now();
let slowPolledAt = 0;
let refusal = '';
let reviewTrouble = '';

function layOut() {
  element('outing-list').hidden = view !== 'outings';
  element('screen').hidden = element('picture-bar').hidden = element('side').hidden = view === 'outings';
  element('review').hidden = view !== 'review';
  element('age-box').hidden = element('driver-level').hidden = view !== 'live';
  element('figures').style.visibility = view === 'live' ? '' : 'hidden';
  element('health-card').hidden = view !== 'live' || !state?.health.length;
  element('controls').hidden = view === 'outings' || !state?.controls;
  element('start').hidden = element('mark').hidden = view !== 'live';
  element('show-live').ariaPressed = String(view === 'live');
  element('show-outings').ariaPressed = String(view !== 'live');
  document.body.dataset.view = view;
}

/** @param {'live' | 'outings' | 'review'} wanted */
function showView(wanted) {
  if (wanted === view) return;
  if (wanted !== 'review') closeOuting();
  // The list leaves the driver's voice on.
  if (view === 'review' || wanted === 'review') showSource(wanted === 'review' ? null : 'live');
  view = wanted;
  slowPolledAt = 0;
  reviewTrouble = '';
  setTrack({ path: [], line: null });
  markTilesStale();
  layOut();
}

/** @param {Data} data */
function showData(data) {
  const isEngineer = Boolean(state?.controls);
  noteGauges(data.gauges, isEngineer);
  showTiles(data.gauges);
  showTrack(data, isEngineer);
}

/** @param {State} latest */
async function showOpenView(latest) {
  const slowIsDue = Date.now() - slowPolledAt > SLOW_POLL_MS;
  if (slowIsDue) slowPolledAt = Date.now();
  if (latest.controls) tellPitTheDate();
  if (view === 'live') {
    showShape(latest.shape);
    showData(latest.data);
    if (slowIsDue) setTrack(await get('track', {}, 2000));
  } else if (view === 'review') {
    const data = await followPlayback(slowIsDue);
    if (data && view === 'review') showData(data);
  } else if (slowIsDue) {
    await listOutings(latest.controls !== null, async (id) => {
      await openOuting(id);
      showView('review');
    });
  }
}

async function poll() {
  const askedAt = Date.now();
  /** @type {State} */
  const latest = await get('state', tilesQuery(), 2000);
  notePitTime(askedAt, latest.now_ms);
  const callIsOver = latest.run !== state?.run || Date.now() - answeredAt > FORGOTTEN_MS;
  if (callIsOver) showSource(view === 'review' ? 'playback' : 'live');
  [state, answeredAt, refusal] = [latest, Date.now(), ''];
  layOut();
  showStatus(latest);
  if (latest.controls) showControls(latest, latest.controls);
  tendMedia(view === 'live' && !latest.picture.verdict.text && !latest.picture.slow);
  reviewTrouble = await showOpenView(latest).then(() => '', inWords);
}

/** By the clock, so that nothing stays marked as live when the pit's answers stop. */
function judgeFreshness() {
  const cutOff = refusal !== '' || Date.now() - answeredAt > CUT_OFF_MS;
  const trouble = cutOff ? refusal || 'This device has lost the pit. It keeps trying.' : '';
  if (cutOff) {
    showCutOff(trouble);
    markTilesStale();
  }
  if (view === 'review') showReviewPicture(trouble || reviewTrouble);
  else showLivePicture(state, trouble);
  silenceDriver(isSpeaking() && !state?.controls?.duplex);
}

element('show-live').onclick = () => showView('live');
element('show-outings').onclick = () => showView('outings');
element('open-menu').onclick = () => openDialog('menu');
for (const button of document.querySelectorAll('dialog .close')) button.addEventListener('click', closeDialogs);
addEventListener('pagehide', () => navigator.sendBeacon(addressOf('leave')));
document.addEventListener('visibilitychange', judgeFreshness);
setInterval(judgeFreshness, 50);

for (;;) {
  try {
    await poll();
  } catch (error) {
    refusal = error instanceof Refusal && error.status !== 0 ? inWords(error) : '';
    if (refusal) await pause(SLOW_POLL_MS);
  }
  await pause(POLL_MS);
}
