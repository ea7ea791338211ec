// The pit's clock, as seen from here.
//
// The pit stamps each answer at some moment between our asking and our hearing it. That bounds the
// difference of the two clocks from both sides, and each answer narrows the bounds. Date.now() is
// used because performance.now() stands still while a phone sleeps.
import { post } from './api.js';

// For the two clocks' drift between answers.
const SLACK_MS = 0.05;
let [least, most] = [-Infinity, Infinity];

/**
 * @param {number} askedAt
 * @param {number} pitMs
 */
export function notePitTime(askedAt, pitMs) {
  const [low, high] = [pitMs - Date.now() - 1, pitMs - askedAt + 1];
  [least, most] = [Math.max(least - SLACK_MS, low), Math.min(most + SLACK_MS, high)];
  // One of the clocks has jumped.
  if (least > most) [least, most] = [low, high];
}

let toldAt = 0;

/** A pit box has no clock of its own. Call often on the engineer's page. */
export function tellPitTheDate() {
  if (Math.abs(Date.now() - toldAt) < 10000) return;
  toldAt = Date.now();
  post('clock', { now_ms: toldAt }).catch(() => (toldAt = 0));
}

/**
 * When a picture was taken, by this device's clock.
 * @param {number} rtpTime The low 32 bits of the pit's clock, at 90 kHz.
 */
export function capturedAt(rtpTime) {
  const now = Date.now();
  const ticksAgo = (Math.round((now + (least + most) / 2) * 90) - rtpTime) | 0;
  // After hours the count wraps round, and what seems to lie ahead is very old.
  return now - (ticksAgo < -90000 ? ticksAgo >>> 0 : Math.max(ticksAgo, 0)) / 90;
}

/** @param {number} ms */
export function durationText(ms) {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 100000) return `${(ms / 1000).toFixed(ms < 10000 ? 1 : 0)} s`;
  return `${Math.round(ms / 60000)} min`;
}

/** @param {number} seconds */
export function clockText(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}
