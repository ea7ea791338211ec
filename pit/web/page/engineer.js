// The engineer's buttons, and the dialog for the car.
import { get, pause, post } from './api.js';
import { closeDialogs, element, fill, make, openDialog, setText, showVerdict, telling, toast } from './dom.js';
import { showSettings } from './settings.js';
import { recall, remember } from './stored.js';

/** @import { Controls, State } from './types.js' */

// How long the radio check's result stands in place of the last call's.
const CHECK_SHOWN_MS = 8000;
const address = element('car-address', HTMLInputElement);
const code = element('car-code', HTMLInputElement);
let stops = false;
let checkedAt = 0;
let lastAddress = '';

/** @param {string} action */
export function command(action) {
  return telling(async () => {
    const { message } = await post('command', { do: action });
    if (message) toast(message);
  });
}

/**
 * @param {State} state
 * @param {Controls} controls
 */
export function showControls(state, controls) {
  for (const part of document.querySelectorAll('.for-engineer[hidden]')) part.removeAttribute('hidden');
  stops = state.running && !controls.one_picture;
  lastAddress = controls.address;
  showVerdict(element('start'), { text: controls.one_picture ? 'Take picture' : stops ? 'Stop' : 'Start', tone: stops ? 'quiet' : 'good', detail: '' });
  showVerdict(element('call'), Date.now() - checkedAt < CHECK_SHOWN_MS ? controls.check : controls.call);
  element('pair-now').hidden = state.has_car && !['WRONG KEY', 'SEARCHING'].includes(state.link.text);
  element('take-over').hidden = !controls.busy;
  element('hush').hidden = state.alarms.length === 0;
  element('exchange').hidden = controls.other_car === null;
  setText(element('exchange'), `Go to ${controls.other_car || 'the other car'}`);
  showSettings(controls);
}

/** @param {{title: string, address: string, paired: boolean}} car */
function makeCarRow(car) {
  const choose = make('button', { type: 'button' }, car.title, make('small', {}, car.address + (car.paired ? ', paired' : '')));
  choose.onclick = () => (address.value = car.address);
  return make('li', {}, choose);
}

const chooseCar = telling(async () => {
  address.value ||= lastAddress;
  openDialog('car');
  for (; element('car', HTMLDialogElement).open; await pause(700)) {
    const { cars } = await get('cars');
    fill(element('cars'), cars, () => cars.map(makeCarRow));
  }
});

async function connect() {
  const button = element('car-connect', HTMLButtonElement);
  button.disabled = true;
  try {
    await post('car', { address: address.value.trim(), code: code.value.trim(), second: element('car-second', HTMLInputElement).checked });
  } finally {
    button.disabled = false;
  }
  code.value = '';
  closeDialogs();
}

element('start').onclick = () => command(stops ? 'stop' : 'start')();
element('mark').onclick = command('mark');
element('hush').onclick = command('hush');
element('take-over').onclick = command('take_over');
element('exchange').onclick = command('exchange_cars');
element('check-radio').onclick = () => {
  closeDialogs();
  checkedAt = Date.now();
  command('check_radio')();
};
element('open-car').onclick = element('pair-now').onclick = chooseCar;
element('car-form').onsubmit = (event) => {
  event.preventDefault();
  telling(connect)();
};

const ownName = element('own-name', HTMLInputElement);
ownName.value = recall('name');
ownName.oninput = () => remember('name', ownName.value.trim());
