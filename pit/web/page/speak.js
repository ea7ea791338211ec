// Speak, with this device's microphone.
//
// The speech goes to the pit in small requests, one after the other. They also are what holds Speak:
// when they stop, for whatever reason, the pit lets go by itself.
import { Refusal, request } from './api.js';
import { element, inWords, setText, toast } from './dom.js';
import { recall } from './stored.js';

// Of 20 ms each. More than this has waited too long to be worth saying.
const MOST_PIECES_WAITING = 15;
// People let go within their last word.
const TAIL_MS = 100;

const button = element('speak', HTMLButtonElement);
/** @type {Promise<{context: AudioContext, stream: MediaStream}> | null} */
let microphone = null;
let held = false;
let presses = 0;
/** @type {{press: number, waiting: Int16Array[], sending: boolean, over: boolean} | null} */
let call = null;

/** @param {NonNullable<typeof call>} own */
async function sendWaiting(own) {
  if (own.sending) return;
  own.sending = true;
  for (let last = false; !last && (own.waiting.length > 0 || own.over); ) {
    last = own.over;
    const pieces = /** @type {BlobPart[]} */ (own.waiting.splice(0).slice(-MOST_PIECES_WAITING));
    const query = { press: String(own.press), name: recall('name'), ...(last ? { last: '' } : {}) };
    try {
      await request('speak', { query, body: await new Blob(pieces).arrayBuffer(), patienceMs: 1000 });
    } catch (error) {
      toast(`You are not heard. ${inWords(error)}.`);
      if (!(error instanceof Refusal) || error.status === 0) continue;
      if (call === own) endCall();
      return;
    }
  }
  own.sending = own.over;
}

async function openMicrophone() {
  if (!navigator.mediaDevices) throw new Error('the microphone needs the address that starts with https://');
  const context = new AudioContext({ sampleRate: 48000 });
  try {
    const stream = await navigator.mediaDevices.getUserMedia({ audio: { channelCount: 1 } });
    await context.audioWorklet.addModule('microphone-worklet.js');
    const pieces = new AudioWorkletNode(context, 'microphone-pieces');
    pieces.port.onmessage = ({ data }) => {
      if (!call) return;
      call.waiting.push(data);
      sendWaiting(call);
    };
    // A node runs only while it leads to the speaker. This one gives silence.
    context.createMediaStreamSource(stream).connect(pieces).connect(context.destination);
    stream.getTracks()[0].onended = () => {
      microphone = null;
      context.close();
    };
    return { context, stream };
  } catch (error) {
    context.close();
    throw new Error(`the browser gives no microphone (${inWords(error)})`, { cause: error });
  }
}

function showButton() {
  setText(button, call ? 'Speaking' : 'Speak');
  button.dataset.tone = call ? 'bad' : 'accent';
  button.ariaPressed = String(call !== null);
}

function endCall() {
  if (!call) return;
  call.over = true;
  sendWaiting(call);
  call = null;
  showButton();
}

export async function pressSpeak() {
  if (held) return;
  held = true;
  try {
    microphone ??= openMicrophone();
    await (await microphone).context.resume();
  } catch (error) {
    microphone = null;
    return toast(inWords(error));
  }
  // The button may have been let go while the browser asked for the microphone.
  if (held) call ??= { press: ++presses, waiting: [], sending: false, over: false };
  showButton();
}

export function releaseSpeak() {
  held = false;
  setTimeout(() => held || endCall(), TAIL_MS);
}

export function isSpeaking() {
  return call !== null;
}

button.onpointerdown = (/** @type {PointerEvent} */ event) => {
  button.setPointerCapture(event.pointerId);
  pressSpeak();
};
button.onpointerup = button.onpointercancel = releaseSpeak;
button.oncontextmenu = (/** @type {Event} */ event) => event.preventDefault();
button.onkeydown = (/** @type {KeyboardEvent} */ event) => void (event.key === 'Enter' && !event.repeat && pressSpeak());
button.onkeyup = button.onblur = releaseSpeak;
// The release would be missed.
addEventListener('blur', releaseSpeak);
document.addEventListener('visibilitychange', releaseSpeak);
