// Lap times and the map. On the engineer's page, two taps on the map draw the start line.
import { element, fill, make, prepareCanvas, setText, telling } from './dom.js';
import { changeLayout } from './layout.js';
import { drawPath, onCanvas } from './track-drawing.js';

/** @import { Data, Point, Track } from './types.js' */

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
  showCoverage(latest.coverage?.filter((link) => link.path.length > 1) ?? []);
}

/** @param {NonNullable<Track['coverage']>} links */
function showCoverage(links) {
  const box = element('coverage');
  element('coverage-card').hidden = links.length === 0;
  const addresses = links.map((link) => link.address);
  fill(box, addresses, () => addresses.map((address) => make('figure', { className: 'label' }, make('canvas'), address)));
  links.forEach(({ path }, index) => drawPath(prepareCanvas(box.getElementsByTagName('canvas')[index]), path));
}

/** @param {Data} data */
function drawMap(data) {
  const prepared = prepareCanvas(canvas);
  const { pen, colour, em } = prepared;
  if (track.path.length === 0) return;
  view = drawPath(prepared, track.path);
  pen.beginPath();
  for (const end of track.line ?? []) pen.lineTo(...onCanvas(view, end));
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
  if (data.position) dot(onCanvas(view, data.position), data.position_stale ? 'quiet' : 'accent');
  for (const end of ends ?? []) dot(onCanvas(view, end), 'text');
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
  if (!ends) setText(element('map-hint'), data.has_line ? laps.advice : 'Lap times need a start line.');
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
  telling(() => changeLayout('line', { from, to }))();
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
