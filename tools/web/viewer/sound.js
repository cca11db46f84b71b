// The sound that the timeline draws. The page reads it from the recording as it is needed, and a
// report holds some of it.

/** @typedef {{start: number, step: number, points: Float32Array}} Stretch in seconds */
/** @typedef {{recording: number, channel: number}} Track */

/**
 * Each gives what it has now, and calls `onload` when it has more.
 * @typedef {object} Sound
 * @property {(track: Track) => Stretch | undefined} envelope the peaks of the whole recording
 * @property {(track: Track, from: number, to: number) => Stretch[]} waveforms
 * @property {string} lack why there is no waveform, or ""
 * @property {() => void} [onload]
 */

/** @typedef {{start: number, step: number, low: number, high: number, letters: string}} Outline */

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/**
 * @param {Outline} outline from tools/web/data/outline.c
 * @returns {Stretch}
 */
export function unpackOutline({ start, step, low, high, letters }) {
  const points = new Float32Array(letters.length);
  for (let i = 0; i < points.length; i++) {
    points[i] = low + ((high - low) * LETTERS.indexOf(letters[i])) / (LETTERS.length - 1);
  }
  return { start, step, points };
}

/**
 * The indices of the points that a span of time needs.
 * @param {Stretch} stretch
 * @param {number} from
 * @param {number} to
 */
export function pointsWithin({ start, step, points }, from, to) {
  const first = Math.max(Math.floor((from - start) / step), 0);
  return { first, end: Math.min(Math.ceil((to - start) / step) + 1, points.length) };
}

/**
 * @param {Stretch} stretch
 * @param {number} from
 * @param {number} to
 */
export function peakWithin(stretch, from, to) {
  const { first, end } = pointsWithin(stretch, from, to);
  let peak = 0;
  for (let i = first; i < end; i++) peak = Math.max(peak, Math.abs(stretch.points[i]));
  return peak;
}
