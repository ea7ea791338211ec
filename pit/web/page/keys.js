// The keyboard's shortcuts. They go by a key's place, and so work in any alphabet.
import { toggleFullScreen, toggleSound } from './comfort.js';
import { element } from './dom.js';
import { command } from './engineer.js';
import { chooseSignals } from './signals.js';
import { pressSpeak, releaseSpeak } from './speak.js';

/** @type {Record<string, () => unknown>} */
const FOR_ALL = { KeyF: toggleFullScreen, KeyS: toggleSound, KeyG: chooseSignals };
/** @type {Record<string, () => unknown>} */
const FOR_ENGINEER = { KeyM: command('mark'), KeyQ: command('hush'), Space: pressSpeak };

/** @param {KeyboardEvent} event */
function actionFor(event) {
  const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (typing || event.ctrlKey || event.altKey || event.metaKey || document.querySelector('dialog[open]')) return undefined;
  return FOR_ALL[event.code] ?? (element('controls').hidden ? undefined : FOR_ENGINEER[event.code]);
}

addEventListener('keydown', (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  if (!event.repeat) action();
});
addEventListener('keyup', (event) => {
  if (event.code !== 'Space') return;
  // It must not also press whichever button has the focus.
  if (actionFor(event)) event.preventDefault();
  releaseSpeak();
});
