// Plots of what the receiver measured, and of how sure it is.

import { svg } from '../widgets/dom.js';
import { drawConfidence } from './draw_bytes.js';

/** @import { Axis } from './axis.js' */
/** @import { Place } from './draw_bytes.js' */
/** @import { Tape, TracePoint } from './tape.js' */
/** @typedef {{title: string, unit: string, step: number, value: (point: TracePoint) => number}} Plot */

/** @type {Plot[]} */
const PLOTS = [
  { title: 'Level', unit: ' dB', step: 6, value: (point) => point[1] },
  { title: 'Speed', unit: '%', step: 1, value: (point) => 100 * point[2] },
  { title: 'Signal to noise', unit: ' dB', step: 10, value: (point) => point[3] },
];
const TITLE_HEIGHT = 22;
const HEIGHT = 40;
export const PLOTS_HEIGHT = (PLOTS.length + 1) * (TITLE_HEIGHT + HEIGHT);

/**
 * The receiver also follows false leads between files, whose figures would swamp the scales.
 * @param {Tape} tape
 * @param {number} recording
 */
function tracesOf(tape, recording) {
  const takes = tape.files
    .flatMap((file) => file.takes)
    .filter((take) => take.recording === recording);
  const isInTake = (/** @type {TracePoint} */ [seconds]) =>
    takes.length === 0 ||
    takes.some((take) => seconds >= take.start_seconds - 0.2 && seconds <= take.end_seconds);
  return tape.recordings[recording].traces.map((points) => points.filter(isInTake));
}

/**
 * @param {Axis} axis
 * @param {number} top of the plot itself
 * @param {string} title
 * @param {string} scale
 */
function drawFrame(axis, top, title, scale) {
  return [
    svg(
      'text',
      { x: 0, y: top - 5 },
      svg('tspan', { class: 'title' }, title),
      svg('tspan', { dx: 8 }, scale),
    ),
    svg('rect', { class: 'ground', x: 0, y: top, width: axis.width, height: HEIGHT, rx: 4 }),
  ];
}

/**
 * The scale runs between multiples of `step`. The line breaks where no signal was followed.
 * @param {Axis} axis
 * @param {TracePoint[][]} traces
 * @param {number} top
 * @param {Plot} plot
 */
function drawPlot(axis, traces, top, { title, unit, step, value }) {
  const values = traces.flat().map(value);
  if (values.length === 0) return drawFrame(axis, top, title, 'not measured');
  const low = step * Math.floor(Math.min(...values) / step - 0.1);
  const high = step * Math.ceil(Math.max(...values) / step + 0.1);
  const longestGap = Math.max(0.5, axis.to / 400);
  const lines = traces.map((points, channel) => {
    const moves = points.map((point, i) => {
      const isJoined = i > 0 && point[0] - points[i - 1][0] < longestGap;
      const y = top + (HEIGHT * (high - value(point))) / (high - low);
      return `${isJoined ? 'L' : 'M'}${axis.x(point[0]).toFixed(1)} ${y.toFixed(1)}`;
    });
    return svg('path', { class: channel % 2 ? 'trace second' : 'trace', d: moves.join('') });
  });
  const key = traces.length === 2 ? '; the right channel is dashed' : '';
  return [...drawFrame(axis, top, title, `${low} to ${high}${unit}${key}`), ...lines];
}

/**
 * @param {Axis} axis
 * @param {Tape} tape
 * @param {number} recording
 * @param {Place[]} places
 * @param {number} top
 */
export function drawPlots(axis, tape, recording, places, top) {
  const topOf = (/** @type {number} */ row) => top + TITLE_HEIGHT + row * (TITLE_HEIGHT + HEIGHT);
  const traces = tracesOf(tape, recording);
  return [
    ...PLOTS.flatMap((plot, row) => drawPlot(axis, traces, topOf(row), plot)),
    ...drawFrame(axis, topOf(PLOTS.length), 'Confidence', 'from a guess to certain'),
    ...drawConfidence(axis, places, topOf(PLOTS.length), HEIGHT),
  ];
}
