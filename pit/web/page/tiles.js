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

/**
 * The scale starts a little under the lowest, since what matters is how the bars differ.
 * @param {HTMLCanvasElement} canvas
 * @param {Gauge} gauge
 */
function drawBars(canvas, { bars, bar_scale: [low, high] }) {
  const { pen, width, height, colour } = prepareCanvas(canvas);
  const step = width / bars.length;
  bars.forEach((bar, index) => {
    if (!bar) return;
    const [value, tone] = bar;
    const tall = (height * (value - low)) / (high - low);
    pen.fillStyle = colour(tone);
    pen.fillRect(index * step, height - tall, step * 0.8, tall);
  });
}

/** @param {Gauge} gauge */
function makeTile({ channel, label, plot, bars }) {
  const title = label || channel;
  // A long name breaks after its dots and underscores.
  const name = title.split(/(?<=[._])/).flatMap((part) => [part, make('wbr')]);
  const value = make('span', {}, make('b'), make('small'));
  const tile = make('div', { className: 'tile' }, make('span', { className: 'label' }, ...name), value, make('em'));
  if (bars.length > 0) {
    tile.classList.add('plot', 'bars');
    tile.append(make('canvas', { role: 'img', ariaLabel: `${title}, a bar for each` }), make('p', { className: 'label' }));
  } else if (plot) {
    tile.classList.add('plot');
    tile.append(make('canvas', { role: 'img', ariaLabel: `${title}, over the last 20 seconds` }));
  }
  return tile;
}

/** @param {Gauge[]} gauges */
export function showTiles(gauges) {
  const box = element('tiles');
  element('no-tiles').hidden = gauges.length > 0;
  const tiles = gauges.map(({ channel, label, plot, bars }) => [channel, label, plot, bars.length]);
  fill(box, tiles, () => gauges.map(makeTile));
  gauges.forEach((gauge, index) => {
    const tile = box.children[index];
    tile.classList.toggle('stale', gauge.stale);
    tile.classList.toggle('empty', ['–', 'no DBC'].includes(gauge.text));
    tile.classList.toggle('alarm', gauge.alarm);
    tile.classList.toggle('long', gauge.text.length > 7);
    tile.classList.toggle('warning', gauge.warning && !gauge.alarm);
    setText(tile.getElementsByTagName('em')[0], gauge.shortfall);
    setText(tile.getElementsByTagName('b')[0], gauge.text);
    setText(tile.getElementsByTagName('small')[0], gauge.unit);
    if (document.hidden) return;
    const canvas = tile.getElementsByTagName('canvas')[0];
    if (gauge.bars.length > 0) {
      drawBars(canvas, gauge);
      setText(tile.getElementsByTagName('p')[0], gauge.lowest && `Lowest ${gauge.lowest}, highest ${gauge.highest}`);
    } else if (gauge.plot) {
      drawPlot(canvas, gauge.columns);
    }
  });
}

export function markTilesStale() {
  for (const tile of element('tiles').children) tile.classList.add('stale');
}
