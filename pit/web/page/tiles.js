// This viewer's numbers and plots.
import { element, fill, make, prepareCanvas, setText } from './dom.js';

/** @import { Gauge } from './types.js' */

/** @param {number} value */
function axisText(value) {
  return String(Number(value.toPrecision(4)));
}

/**
 * Each column has the least and the most of its time, so that no spike is lost.
 * @param {HTMLCanvasElement} canvas
 * @param {Gauge['columns']} columns
 */
function drawPlot(canvas, columns) {
  const { pen, width, height, colour, em } = prepareCanvas(canvas);
  const values = columns.flatMap((column) => column ?? []);
  if (values.length === 0) return;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const left = 2.8 * em;
  const yOf = (/** @type {number} */ value) => (high === low ? height / 2 : 2 + ((height - 4) * (high - value)) / (high - low));
  pen.beginPath();
  columns.forEach((column, index) => {
    const x = left + ((width - left - 1) * index) / (columns.length - 1);
    if (!column) return;
    const before = columns[index - 1];
    const falling = before && column[0] + column[1] < before[0] + before[1];
    const [first, last] = falling ? [column[1], column[0]] : column;
    if (before) pen.lineTo(x - (width - left) / columns.length / 2, yOf(first));
    else pen.moveTo(x, yOf(first));
    pen.lineTo(x, yOf(last));
  });
  Object.assign(pen, { strokeStyle: colour('accent'), lineWidth: em / 8, lineJoin: 'round', lineCap: 'round' });
  pen.stroke();
  Object.assign(pen, { fillStyle: colour('quiet'), font: `${0.72 * em}px system-ui` });
  pen.fillText(axisText(high), 0, 0.75 * em, left - 4);
  if (high > low) pen.fillText(axisText(low), 0, height - 2, left - 4);
}

/** @param {Gauge} gauge */
function makeTile({ channel, plot }) {
  // A long name breaks after its dots and underscores.
  const name = channel.split(/(?<=[._])/).flatMap((part) => [part, make('wbr')]);
  const value = make('span', {}, make('b'), make('small'));
  const tile = make('div', { className: plot ? 'tile plot' : 'tile' }, make('span', { className: 'label' }, ...name), value);
  if (plot) tile.append(make('canvas', { role: 'img', ariaLabel: `${channel}, over the last 20 seconds` }));
  return tile;
}

/** @param {Gauge[]} gauges */
export function showTiles(gauges) {
  const box = element('tiles');
  element('no-tiles').hidden = gauges.length > 0;
  const tiles = gauges.map(({ channel, plot }) => ({ channel, plot }));
  fill(box, tiles, () => gauges.map(makeTile));
  gauges.forEach((gauge, index) => {
    const tile = box.children[index];
    tile.classList.toggle('stale', gauge.stale);
    tile.classList.toggle('empty', ['–', 'no DBC'].includes(gauge.text));
    tile.classList.toggle('alarm', gauge.alarm);
    setText(tile.getElementsByTagName('b')[0], gauge.text);
    setText(tile.getElementsByTagName('small')[0], gauge.unit);
    if (gauge.plot && !document.hidden) drawPlot(tile.getElementsByTagName('canvas')[0], gauge.columns);
  });
}

export function markTilesStale() {
  for (const tile of element('tiles').children) tile.classList.add('stale');
}
