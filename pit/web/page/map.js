// Lap times and the map. On the engineer's page, two taps on the map draw the start line.
import { post } from './api.js';
import { element, prepareCanvas, setText, telling } from './dom.js';

/** @import { Data, Point, Track } from './types.js' */

// In the order of the link's qualities: unknown, none, weak and good.
const LINK_COLOURS = ['quiet', 'bad', 'caution', 'good'];

const canvas = element('map', HTMLCanvasElement);
/** @type {Track} */
let track = { path: [], line: null };
let view = { scale: 1, x: 0, y: 0 };
/** @type {Point[] | null} The ends that have been chosen, while a line is being drawn. */
let ends = null;
/** @type {Point | null} Where the keyboard points, on the canvas. */
let pointer = null;

/** @param {Track} latest */
export function setTrack(latest) {
  // The map stands still under a finger.
  if (!ends) track = latest;
}

/**
 * @param {number} width
 * @param {number} height
 * @param {number} margin
 */
function fitView(width, height, margin) {
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const values = track.path.map((step) => step[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const scale = Math.min((width - 2 * margin) / Math.max(east - west, 30), (height - 2 * margin) / Math.max(north - south, 30));
  view = { scale, x: width / 2 - (scale * (west + east)) / 2, y: height / 2 + (scale * (south + north)) / 2 };
}

/** @type {(point: number[]) => Point} */
const onCanvas = ([east, north]) => [view.x + east * view.scale, view.y - north * view.scale];

/** @param {Data} data */
function drawMap(data) {
  const { pen, width, height, colour, em } = prepareCanvas(canvas);
  if (track.path.length === 0) return;
  fitView(width, height, 0.8 * em);
  Object.assign(pen, { lineWidth: em / 4, lineCap: 'round', lineJoin: 'round' });
  for (let from = 0, to = 1; to < track.path.length; from = to - 1) {
    const quality = track.path[to][2];
    pen.beginPath();
    pen.moveTo(...onCanvas(track.path[from]));
    for (; to < track.path.length && track.path[to][2] === quality; ++to) pen.lineTo(...onCanvas(track.path[to]));
    pen.strokeStyle = colour(LINK_COLOURS[quality] ?? 'quiet');
    pen.stroke();
  }
  pen.beginPath();
  for (const end of track.line ?? []) pen.lineTo(...onCanvas(end));
  pen.strokeStyle = colour('text');
  pen.stroke();
  /** @type {(at: Point, name: string) => void} */
  const dot = (at, name) => {
    pen.beginPath();
    pen.arc(...at, em / 2.4, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colour(name), strokeStyle: colour('card'), lineWidth: em / 8 });
    pen.fill();
    pen.stroke();
  };
  if (data.position) dot(onCanvas(data.position), data.position_stale ? 'quiet' : 'accent');
  for (const end of ends ?? []) dot(onCanvas(end), 'text');
  if (pointer) dot(pointer, 'caution');
}

/**
 * @param {Data} data
 * @param {boolean} mayDraw
 */
export function showTrack(data, mayDraw) {
  const { laps } = data;
  element('track').hidden = track.path.length === 0;
  element('laps').hidden = !data.has_line;
  element('draw-line').hidden = !mayDraw;
  setText(element('lap-number'), laps.number > 0 ? `Lap ${laps.number}` : 'Out lap');
  for (const name of /** @type {const} */ (['current', 'gap', 'last', 'best'])) setText(element(`lap-${name}`), laps[name]);
  element('lap-gap').dataset.tone = laps.slower === null ? 'quiet' : laps.slower ? 'bad' : 'good';
  element('lap-current').dataset.tone = data.position_stale ? 'quiet' : 'plain';
  if (!ends) setText(element('map-hint'), data.has_line ? '' : 'Lap times need a start line.');
  if (!document.hidden) drawMap(data);
}

/** @param {boolean} drawing */
function setDrawing(drawing) {
  ends = drawing ? [] : null;
  pointer = null;
  canvas.classList.toggle('drawing', drawing);
  canvas.tabIndex = drawing ? 0 : -1;
  setText(element('draw-line'), drawing ? 'Cancel' : 'Draw start line');
  setText(element('map-hint'), 'Tap on each side of the track, or use the arrow keys and Enter.');
  if (drawing) canvas.focus();
}

/** @param {Point} place On the canvas. */
function chooseEnd([x, y]) {
  ends?.push([(x - view.x) / view.scale, (view.y - y) / view.scale]);
  if (ends?.length !== 2) return;
  const [from, to] = ends;
  setDrawing(false);
  telling(() => post('line', { from, to }))();
}

element('draw-line').onclick = () => setDrawing(!ends);
canvas.onclick = (/** @type {MouseEvent} */ event) => chooseEnd([event.offsetX, event.offsetY]);
canvas.onkeydown = (/** @type {KeyboardEvent} */ event) => {
  const step = { ArrowLeft: [-6, 0], ArrowRight: [6, 0], ArrowUp: [0, -6], ArrowDown: [0, 6] }[event.key];
  if (!ends) return;
  const [x, y] = pointer ?? [canvas.clientWidth / 2, canvas.clientHeight / 2];
  if (step) {
    event.preventDefault();
    pointer = [x + step[0], y + step[1]];
  }
  if (event.key === 'Enter') chooseEnd([x, y]);
  if (event.key === 'Escape') setDrawing(false);
};
