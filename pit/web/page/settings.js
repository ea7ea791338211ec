// The form for the picture and the radio, made from the pit's table of settings, and the camera's
// own controls.
import { get, post } from './api.js';
import { element, fill, make, openDialog, showVerdict, telling } from './dom.js';

/** @import { CameraControl, Controls } from './types.js' */
/**
 * @typedef {{key: string, label: string, kind: string, group: string, low: number, high: number, hint: string,
 *   choices: {value: string, label: string}[]}} Field
 */
/** @typedef {HTMLInputElement | HTMLSelectElement} Input */

const SIZES = ['1920x1080', '1280x720', '640x480', '640x360', '352x288', '176x144'];
// The pit's state may still be the one from before a change.
const SETTLING_MS = 700;

/** @type {Map<string, Input>} */
const inputs = new Map();
/** @type {Map<number, Input>} */
const cameraInputs = new Map();
let changedAt = 0;

/** @param {{value: string | number, label: string}[]} choices */
function makeChoice(choices) {
  return make('select', {}, ...choices.map(({ value, label }) => make('option', { value: String(value) }, label)));
}

/**
 * @param {Field} field
 * @returns {Input}
 */
function makeInput(field) {
  if (field.kind === 'choice') return makeChoice(field.choices);
  if (field.kind === 'size') return makeChoice([{ value: 'auto', label: "Camera's own" }, ...SIZES.map((value) => ({ value, label: value }))]);
  if (field.kind === 'switch') return make('input', { type: 'checkbox' });
  return make('input', { type: 'number', step: 'any', min: String(field.low), max: String(field.high) });
}

/** @param {Field} field */
function makeField(field) {
  const input = makeInput(field);
  input.name = field.key;
  inputs.set(field.key, input);
  input.onchange = telling(() => {
    changedAt = Date.now();
    return post('settings', { [field.key]: input instanceof HTMLInputElement && input.type === 'checkbox' ? String(input.checked) : input.value });
  });
  if (field.kind === 'switch') return make('label', { className: 'check' }, input, field.label);
  return make('label', {}, field.hint ? `${field.label} (${field.hint})` : field.label, input);
}

/** @param {CameraControl} control */
function makeCameraField({ id, name, min, max, step, menu }) {
  const input = menu
    ? makeChoice(menu.map((choice) => ({ value: choice.value, label: choice.name })))
    : make('input', { type: 'range', min: String(min), max: String(max), step: String(step) });
  cameraInputs.set(id, input);
  input.onchange = telling(() => {
    changedAt = Date.now();
    return post('command', { do: 'set_control', control: id, value: Number(input.value) });
  });
  return make('label', {}, name, input);
}

/** @param {NonNullable<Controls['camera']>} camera */
function makeCameraFields({ controls = [], short_exposure: shortExposure }) {
  cameraInputs.clear();
  if (controls.length === 0) return [];
  /** @type {(words: string, action: string) => HTMLButtonElement} */
  const makeButton = (words, action) => make('button', { onclick: telling(() => post('command', { do: action })) }, words);
  const presets = [makeButton("The camera's defaults", 'reset_controls'), ...(shortExposure ? [makeButton('Short exposure', 'short_exposure')] : [])];
  return [make('h3', {}, 'Camera'), ...controls.map(makeCameraField), ...presets];
}

/**
 * @param {Input | undefined} input
 * @param {string} value
 */
function showValue(input, value) {
  if (!input || (input === document.activeElement && ['number', 'range'].includes(input.type))) return;
  if (input instanceof HTMLSelectElement && ![...input.options].some((option) => option.value === value)) input.append(make('option', { value }, value));
  if (input instanceof HTMLInputElement && input.type === 'checkbox') input.checked = value === 'true';
  else if (input.value !== value) input.value = value;
}

/** @param {Controls} controls */
export function showSettings(controls) {
  if (!element('settings', HTMLDialogElement).open) return;
  showVerdict(element('applied'), controls.applied);
  const camera = controls.camera ?? {};
  const kinds = camera.controls?.map(({ id, min, max }) => [id, min, max]) ?? [];
  fill(element('camera-fields'), kinds, () => makeCameraFields(camera));
  if (Date.now() - changedAt < SETTLING_MS) return;
  for (const [key, value] of Object.entries(controls.settings)) showValue(inputs.get(key), value);
  for (const { id, value, inactive } of camera.controls ?? []) {
    showValue(cameraInputs.get(id), String(value));
    cameraInputs.get(id)?.toggleAttribute('disabled', inactive === true);
  }
}

element('open-settings').onclick = telling(async () => {
  /** @type {{fields: Field[]}} */
  const { fields } = await get('setting-fields');
  const withHeading = (/** @type {Field} */ field, /** @type {number} */ index) =>
    field.group === fields[index - 1]?.group ? [makeField(field)] : [make('h3', {}, field.group), makeField(field)];
  fill(element('setting-fields'), fields, () => fields.flatMap(withHeading));
  openDialog('settings');
});
