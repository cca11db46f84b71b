// Draws envelopes and waveforms.

import { svg } from '../widgets/dom.js';
import { pointsWithin } from './sound.js';

/** @import { Axis } from './axis.js' */
/** @import { Stretch } from './sound.js' */
/** @typedef {{top: number, height: number, peak: number}} Lane `peak` fills it */

const PIXELS_FOR_A_DOT = 8;

/**
 * @param {Lane} lane
 * @param {number} value
 */
function heightOf({ top, height, peak }, value) {
  return (top + (height / 2) * (1 - value / peak)).toFixed(1);
}

/**
 * The outline of a band from the lowest point in each column of pixels to the highest.
 * @param {Axis} axis
 * @param {Stretch} stretch
 * @param {Lane} lane
 * @param {boolean} isMirrored
 */
function band(axis, stretch, lane, isMirrored) {
  const { first, end } = pointsWithin(stretch, axis.from, axis.to);
  const perColumn = Math.max(1, Math.floor(1 / (axis.scale * stretch.step)));
  const upper = [];
  const lower = [];
  // Columns begin at the same points wherever the picture does, so that panning does not shimmer.
  for (let i = first - (first % perColumn); i < end; i += perColumn) {
    let low = Infinity;
    let high = -Infinity;
    for (const value of stretch.points.subarray(i, i + perColumn + (isMirrored ? 0 : 1))) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    const x = axis.x(stretch.start + (i + perColumn / 2) * stretch.step).toFixed(1);
    upper.push(`${x},${heightOf(lane, high)}`);
    lower.push(`${x},${heightOf(lane, isMirrored ? -high : low)}`);
  }
  return [...upper, ...lower.reverse()].join(' ');
}

/**
 * @param {Axis} axis
 * @param {Stretch} stretch
 * @param {Lane} lane
 */
export function drawEnvelope(axis, stretch, lane) {
  return svg('polygon', { class: 'envelope', points: band(axis, stretch, lane, true) });
}

/**
 * @param {Axis} axis
 * @param {Stretch} stretch
 * @param {Lane} lane
 */
export function drawWaveform(axis, stretch, lane) {
  const spacing = axis.scale * stretch.step;
  if (spacing < 1 / 6)
    return svg('polygon', { class: 'envelope', points: band(axis, stretch, lane, false) });

  const { first, end } = pointsWithin(stretch, axis.from, axis.to);
  const points = [];
  for (let i = first; i < end; i++) {
    points.push(
      `${axis.x(stretch.start + i * stretch.step).toFixed(1)},${heightOf(lane, stretch.points[i])}`,
    );
  }
  return svg(
    'g',
    {},
    svg('polyline', { class: 'wave', points: points.join(' ') }),
    spacing >= PIXELS_FOR_A_DOT &&
      svg('path', { class: 'samples', d: points.map((point) => `M${point}h0`).join('') }),
  );
}
