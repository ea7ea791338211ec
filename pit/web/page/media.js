// Keeps picture and voice coming: by WebRTC over UDP or TCP, and failing both, as JPEG pictures.
import { pause, request } from './api.js';
import { capturedAt } from './clock.js';
import { element } from './dom.js';

const CONNECT_PATIENCE_MS = 2500;
const RETRY_MS = 10000;
const RETRY_BLIND_MS = 120000;
// About 15 pictures a second.
const STILL_PAUSE_MS = 60;

const video = element('video', HTMLVideoElement);
const voice = element('voice', HTMLAudioElement);

/** Of the picture on show, by this device's clock. */
export const picture = { capturedAt: /** @type {number | null} */ (null), shownAt: 0, stills: false };

/** @type {'live' | 'playback' | null} */
let source = null;
/** @type {RTCPeerConnection | null} */
let call = null;
let calledAt = 0;
let connectedAt = 0;
let gaveUpAt = 0;
// Rises whenever the loop that fetches stills has to end.
let stillsTurn = 0;

/** @param {number} rtpTime */
function noteShown(rtpTime) {
  picture.capturedAt = capturedAt(rtpTime);
  picture.shownAt = Date.now();
}

/** For browsers that do not say which frame they have just shown. */
function noteReceived() {
  const [latest] = call?.getReceivers()[0]?.getSynchronizationSources() ?? [];
  if (latest) noteShown(latest.rtpTimestamp);
}

function followFrames() {
  video.requestVideoFrameCallback((_, frame) => {
    followFrames();
    if (picture.stills || !connectedAt) return;
    if (frame.rtpTimestamp === undefined) noteReceived();
    else noteShown(frame.rtpTimestamp);
  });
}

function endStills() {
  ++stillsTurn;
  picture.stills = false;
}

async function showStills() {
  const turn = ++stillsTurn;
  const canvas = document.createElement('canvas');
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  picture.stills = true;
  video.srcObject = canvas.captureStream();
  for (let after = ''; turn === stillsTurn; await pause(document.hidden ? 1000 : STILL_PAUSE_MS)) {
    try {
      const answer = await request('still', { query: { source: source ?? '', after }, patienceMs: 3000 });
      if (answer.status === 204) continue;
      const image = await createImageBitmap(await answer.blob());
      if (turn !== stillsTurn) return image.close();
      if (canvas.width !== image.width || canvas.height !== image.height) [canvas.width, canvas.height] = [image.width, image.height];
      pen.drawImage(image, 0, 0);
      image.close();
      after = answer.headers.get('Pitlink-Number') ?? '';
      noteShown(Number(answer.headers.get('Pitlink-Time')));
    } catch {
      await pause(500);
    }
  }
}

async function placeCall() {
  call?.close();
  call = null;
  [calledAt, connectedAt] = [Date.now(), 0];
  try {
    const placed = (call = new RTCPeerConnection({ bundlePolicy: 'max-bundle' }));
    const [seen, heard] = ['video', 'audio'].map(
      (kind) => new MediaStream([placed.addTransceiver(kind, { direction: 'recvonly' }).receiver.track]),
    );
    placed.onconnectionstatechange = () => {
      if (placed.connectionState !== 'connected' || connectedAt) return;
      connectedAt = Date.now();
      endStills();
      video.srcObject = seen;
      voice.srcObject = heard;
    };
    const offer = await placed.createOffer();
    await placed.setLocalDescription(offer);
    const answer = await request('call', { query: { source: source ?? '' }, body: offer.sdp ?? '' });
    await placed.setRemoteDescription({ type: 'answer', sdp: await answer.text() });
  } catch {
    // tendMedia() falls back on stills, and tries again.
  }
}

/** For a call that connects and shows nothing. Another would end the stills, so it has to wait. */
function giveUpCalling() {
  call?.close();
  call = null;
  [gaveUpAt, connectedAt] = [Date.now(), 0];
  showStills();
}

/** @param {'live' | 'playback' | null} wanted */
export function showSource(wanted) {
  // A picture of the past must never pass for the live one.
  if (wanted !== 'live' || source !== 'live') {
    video.srcObject = voice.srcObject = null;
    picture.capturedAt = null;
  }
  source = wanted;
  endStills();
  call?.close();
  connectedAt = 0;
  if (wanted) placeCall();
}

/**
 * Call after each answer from the pit.
 * @param {boolean} picturesFlow The pit is getting pictures that this page should be showing.
 */
export function tendMedia(picturesFlow) {
  if (!source) return;
  const now = Date.now();
  if (!('requestVideoFrameCallback' in video) && connectedAt) noteReceived();
  if (document.hidden) picture.shownAt = now;
  else if (video.paused && video.srcObject) video.play().catch(() => {});
  if (!picturesFlow) picture.shownAt = now;

  if (connectedAt) {
    const starved = now - Math.max(picture.shownAt, connectedAt) > 2 * CONNECT_PATIENCE_MS;
    const neverShown = starved && (picture.capturedAt ?? 0) < connectedAt - RETRY_MS;
    if (neverShown) giveUpCalling();
    else if (starved || call?.connectionState !== 'connected') placeCall();
    return;
  }
  if (now - calledAt > CONNECT_PATIENCE_MS && !picture.stills) showStills();
  if (now - calledAt > RETRY_MS && now - gaveUpAt > RETRY_BLIND_MS) placeCall();
}

if ('requestVideoFrameCallback' in video) followFrames();
