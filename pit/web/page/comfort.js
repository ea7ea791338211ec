// Sound on or off, colours, full screen, and keeping the screen awake.
import { element } from './dom.js';
import { recall, remember } from './stored.js';

const voice = element('voice', HTMLAudioElement);
const sound = element('sound');
const theme = element('theme', HTMLSelectElement);
const night = matchMedia('(prefers-color-scheme: dark)');
let blocked = false;

/** A browser plays no sound until its user has touched the page. */
function startSound() {
  const wanted = recall('sound') !== 'off';
  const show = () => (sound.ariaPressed = String(wanted && !blocked));
  show();
  if (!wanted) return voice.pause();
  if (!voice.srcObject) return;
  voice.play().catch((error) => {
    blocked = error.name === 'NotAllowedError';
    show();
  });
}

export function toggleSound() {
  remember('sound', sound.ariaPressed === 'true' ? 'off' : 'on');
  blocked = false;
  startSound();
}

/** @param {boolean} silent While this device's own microphone is on air, against an echo. */
export function silenceDriver(silent) {
  voice.muted = silent;
}

export function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen().catch(() => {});
}

function showTheme() {
  document.documentElement.dataset.theme = theme.value === 'auto' ? (night.matches ? 'dark' : 'light') : theme.value;
}

/** Browsers allow this only over https. */
function keepAwake() {
  if (!document.hidden) navigator.wakeLock?.request('screen').catch(() => {});
}

voice.onloadstart = startSound;
sound.onclick = toggleSound;
element('full-screen').onclick = toggleFullScreen;
element('full-screen').hidden = !document.fullscreenEnabled;
theme.value = ['light', 'dark'].includes(recall('theme')) ? recall('theme') : 'auto';
theme.onchange = () => {
  remember('theme', theme.value);
  showTheme();
};
night.onchange = showTheme;
document.addEventListener('visibilitychange', keepAwake);
showTheme();
startSound();
keepAwake();
