// Draws files, bytes and bits where they lie on the tape.

import { svg } from '../widgets/dom.js';
import { hex } from '../widgets/format.js';
import { bitsOf, BYTE_KINDS, endOf, isInDoubt } from './tape.js';
import { fileTitle, TONES } from './words.js';

/** @import { Axis } from './axis.js' */
/** @import { Byte, Tape, TapeFile } from './tape.js' */
/** @typedef {{file: TapeFile, byte: Byte}} Place */

export const LANE_HEIGHT = 22;
const LETTER_WIDTH = 7.3;
const SMALL_LETTER_WIDTH = 5.4;
const LONGEST_BYTE_SECONDS = 0.15;
const MOST_NINES = 6;

/**
 * The bytes that were read from this span of a recording, in order within each file.
 * @param {Tape} tape
 * @param {number} recording
 * @param {{from: number, to: number}} span
 * @returns {Place[]}
 */
export function bytesWithin(tape, recording, { from, to }) {
  const earliest = from - LONGEST_BYTE_SECONDS;
  return tape.files.flatMap((file) =>
    file.bytes
      .filter(
        (byte) => byte.recording === recording && byte.seconds >= earliest && byte.seconds <= to,
      )
      .map((byte) => ({ file, byte })),
  );
}

/**
 * @param {{x: number, width: number}} box
 * @param {number} y
 * @param {string} style
 * @param {string[]} labels the first that fits is shown
 */
function labelledBox({ x, width }, y, style, labels) {
  const label = labels.find((text) => text.length * LETTER_WIDTH + 4 <= width);
  return svg(
    'g',
    { class: style },
    svg('rect', { x, width, y, height: LANE_HEIGHT, rx: width > 12 ? 4 : 0 }),
    label && svg('text', { x: x + width / 2, y: y + 15 }, label),
  );
}

/**
 * @param {Axis} axis
 * @param {Tape} tape
 * @param {number} recording
 * @param {number} top
 */
export function drawFiles(axis, tape, recording, top) {
  const box = (/** @type {{start_seconds: number, end_seconds: number}} */ span) =>
    axis.box(span.start_seconds, span.end_seconds, 2);
  const takes = tape.files.flatMap((file) => {
    const mark = file.status === 'damaged' ? '!' : '';
    const labels = [
      `${fileTitle(file)} · ${file.status}`,
      fileTitle(file) + mark,
      `${file.index + 1}${mark}`,
    ];
    return file.takes
      .filter((take) => take.recording === recording)
      .map((take) => labelledBox(box(take), top, `box ${TONES[file.status]}`, labels));
  });
  const unread = tape.unread
    .filter((span) => span.recording === recording)
    .map((span) => labelledBox(box(span), top, 'box lost', ['unread', '?']));
  return [...takes, ...unread];
}

/**
 * A bar for the least sure byte in every two pixels: tall if it is certain, and short for a guess.
 * @param {Axis} axis
 * @param {Place[]} places
 * @param {number} top
 * @param {number} height
 */
export function drawConfidence(axis, places, top, height) {
  /** @type {{left: number, last: Place, nines: number, rank: number}[]} */
  const bars = [];
  for (const place of places) {
    const left = axis.x(place.byte.seconds);
    let bar = bars.at(-1);
    if (!bar || Math.abs(left - bar.left) >= 2)
      bars.push((bar = { left, last: place, nines: MOST_NINES, rank: 0 }));
    bar.last = place;
    bar.nines = Math.min(bar.nines, place.byte.nines);
    bar.rank = Math.max(bar.rank, BYTE_KINDS.indexOf(place.byte.kind));
  }
  return bars
    .sort((first, second) => first.rank - second.rank)
    .map(({ left, last, nines, rank }) => {
      const tall = (height * (3 + nines)) / (3 + MOST_NINES);
      const width = Math.max(axis.x(endOf(last.file, last.byte)) - left, rank > 0 ? 2 : 1);
      return svg('rect', {
        class: `bar ${BYTE_KINDS[rank]}`,
        x: left,
        y: top + height - tall,
        width,
        height: tall,
      });
    });
}

/**
 * @param {Axis} axis
 * @param {Place} place
 * @param {number} top
 */
export function drawByte(axis, { file, byte }, top) {
  const value = hex(byte.value) + (isInDoubt(byte) ? '?' : '');
  const labels = [`${hex(file.start + byte.offset, 4)}: ${value}`, value];
  return labelledBox(axis.box(byte.seconds, endOf(file, byte)), top, `box ${byte.kind}`, labels);
}

/**
 * A word needs a space beside it, or it would run into the next bit's.
 * @param {string} text
 * @param {number} width
 */
function fitsInBit(text, width) {
  return (text.length > 1 ? text.length + 0.5 : 1) * SMALL_LETTER_WIDTH <= width;
}

/**
 * Shades each 1 from `top`, and writes the bits below `bottom`.
 * @param {Axis} axis
 * @param {Place} place
 * @param {number} top
 * @param {number} bottom
 */
export function drawBits(axis, { file, byte }, top, bottom) {
  const last = endOf(file, byte);
  return bitsOf(file, byte)
    .filter(({ start, end }) => end > axis.from && start < Math.min(axis.to, last))
    .map(({ value, role, start, end }) => {
      const { x, width } = axis.box(start, Math.min(end, last));
      const label = [
        role === 'parity' ? `parity ${value}` : role,
        role === 'parity' && `p${value}`,
        `${value}`,
      ].find((text) => text && fitsInBit(text, width));
      return svg(
        'g',
        { class: `bit ${value ? 'one' : 'zero'} ${role && 'framing'}` },
        svg('rect', { x, width, y: top, height: bottom + LANE_HEIGHT - top }),
        label && svg('text', { x: x + width / 2, y: bottom + 15 }, label),
      );
    });
}
