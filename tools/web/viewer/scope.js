// Any span of one channel: its sound, and under that the bits and bytes that were made of it.

import { h, replace, svg } from '../widgets/dom.js';
import { Axis } from './axis.js';
import { bytesWithin, drawBits, drawByte, drawConfidence, LANE_HEIGHT } from './draw_bytes.js';
import { drawEnvelope, drawWaveform } from './draw_sound.js';
import { peakWithin } from './sound.js';
import { bitsOf, endOf, takeOf } from './tape.js';

/** @import { Place } from './draw_bytes.js' */
/** @import { Sound, Track } from './sound.js' */
/** @import { Tape } from './tape.js' */

const SOUND_HEIGHT = 104;
const BYTES_TOP = SOUND_HEIGHT + LANE_HEIGHT + 3;
const AXIS_TOP = BYTES_TOP + LANE_HEIGHT + 3;
const PIXELS_FOR_A_BYTE = 10;
const PIXELS_FOR_A_BIT = 7;
const COARSEST_ENVELOPE_PIXELS = 2;

/**
 * @param {Axis} axis
 * @param {Sound} sound
 * @param {Track} track
 * @param {number} usualPeak keeps a dropout looking small when nothing else is in view
 */
function drawSound(axis, sound, track, usualPeak) {
  const { from, to } = axis;
  const envelope = sound.envelope(track);
  const isFineEnough = envelope && envelope.step * axis.scale <= COARSEST_ENVELOPE_PIXELS;
  const waveforms = isFineEnough ? [] : sound.waveforms(track, from, to);
  const shown = waveforms.length > 0 || !envelope ? waveforms : [envelope];
  const peak = Math.max(usualPeak, 1e-4, ...shown.map((stretch) => peakWithin(stretch, from, to)));
  const lane = { top: 5, height: SOUND_HEIGHT - 10, peak };
  if (waveforms.length > 0) return waveforms.map((stretch) => drawWaveform(axis, stretch, lane));
  const caption = { class: 'caption', x: axis.width / 2, y: SOUND_HEIGHT / 2 + 4 };
  return [
    envelope &&
      svg('g', { class: isFineEnough ? '' : 'coarse' }, drawEnvelope(axis, envelope, lane)),
    !isFineEnough && svg('text', caption, sound.lack),
  ];
}

export class Scope {
  #svg = svg('svg', { height: AXIS_TOP + 16, 'aria-hidden': 'true' });
  element = h(
    'div',
    {
      class: 'scope',
      tabIndex: 0,
      role: 'application',
      'aria-label':
        'Waveform. Plus and minus zoom, and the left and right arrows move along the tape.',
    },
    this.#svg,
  );

  /**
   * @param {Tape} tape
   * @param {Sound} sound
   * @param {Track & {from: number, to: number}} view
   * @param {Place} [chosen]
   */
  draw(tape, sound, view, chosen) {
    const axis = new Axis(view.from, view.to, this.element.clientWidth);
    const places = bytesWithin(tape, view.recording, axis);
    const widthOf = (/** @type {Place} */ { file, byte }) =>
      (endOf(file, byte) - byte.seconds) * axis.scale;
    const hasBytes =
      places.length < axis.width && places.some((place) => widthOf(place) >= PIXELS_FOR_A_BYTE);
    const hasBits = (/** @type {Place} */ place) =>
      place.byte.kind !== 'lost' &&
      widthOf(place) >= PIXELS_FOR_A_BIT * bitsOf(place.file, place.byte).length;
    const here = chosen?.byte.recording === view.recording ? chosen : undefined;
    const usualPeak = here ? 10 ** (takeOf(here.file, here.byte).level_db / 20) : 0;

    replace(
      this.#svg,
      svg('rect', { class: 'ground', width: axis.width, height: BYTES_TOP - 3, rx: 6 }),
      hasBytes && places.filter(hasBits).flatMap((place) => drawBits(axis, place, 0, SOUND_HEIGHT)),
      drawSound(axis, sound, view, usualPeak),
      hasBytes
        ? places.map((place) => drawByte(axis, place, BYTES_TOP))
        : drawConfidence(axis, places, BYTES_TOP, LANE_HEIGHT),
      here &&
        here.byte.seconds <= axis.to &&
        endOf(here.file, here.byte) >= axis.from &&
        svg('rect', {
          class: 'marker',
          ...axis.box(here.byte.seconds, endOf(here.file, here.byte)),
          y: 1,
          height: AXIS_TOP - 4,
          rx: 4,
        }),
      axis.draw(AXIS_TOP),
    );
  }
}
