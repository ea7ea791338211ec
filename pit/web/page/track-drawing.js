// Draws a track from above, north up, coloured by the quality of a link.

/** @import { prepareCanvas } from './dom.js' */
/** @import { Point, Track } from './types.js' */
/** @typedef {{scale: number, x: number, y: number}} View From metres to the canvas. */

// In the order of the link's qualities: unknown, none, weak and good.
const LINK_COLOURS = ['quiet', 'bad', 'caution', 'good'];

/** @type {(view: View, point: number[]) => Point} */
export const onCanvas = (view, [east, north]) => [view.x + east * view.scale, view.y - north * view.scale];

/**
 * As large as it fits.
 * @param {ReturnType<typeof prepareCanvas>} canvas
 * @param {Track['path']} path
 * @returns {View}
 */
export function drawPath({ pen, width, height, colour, em }, path) {
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const values = path.map((step) => step[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const scale = Math.min((width - 1.6 * em) / Math.max(east - west, 30), (height - 1.6 * em) / Math.max(north - south, 30));
  const view = { scale, x: width / 2 - (scale * (west + east)) / 2, y: height / 2 + (scale * (south + north)) / 2 };
  Object.assign(pen, { lineWidth: em / 4, lineCap: 'round', lineJoin: 'round' });
  for (let to = 1; to < path.length; ) {
    const quality = path[to][2];
    pen.beginPath();
    pen.moveTo(...onCanvas(view, path[to - 1]));
    for (; to < path.length && path[to][2] === quality; ++to) pen.lineTo(...onCanvas(view, path[to]));
    pen.strokeStyle = colour(LINK_COLOURS[quality] ?? 'quiet');
    pen.stroke();
  }
  return view;
}
