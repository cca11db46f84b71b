// The whole of one recording, with a marker round the span that the scope shows.

import { h, replace, svg } from '../widgets/dom.js';
import { Axis } from './axis.js';
import { bytesWithin, drawFiles, LANE_HEIGHT } from './draw_bytes.js';
import { drawPlots, PLOTS_HEIGHT } from './draw_plots.js';
import { drawEnvelope } from './draw_sound.js';
import { peakWithin } from './sound.js';
import { isInDoubt } from './tape.js';

/** @import { Sound, Track } from './sound.js' */
/** @import { Tape } from './tape.js' */

const SOUND_TOP = LANE_HEIGHT + 4;
const SOUND_HEIGHT = 30;
const SOUND_BOTTOM = SOUND_TOP + SOUND_HEIGHT;
const AXIS_HEIGHT = 18;

export class Overview {
  #picture = svg('g');
  #marker = svg('rect', { class: 'marker', y: SOUND_TOP - 1, height: SOUND_HEIGHT + 2, rx: 2 });
  #svg = svg(
    'svg',
    { role: 'img', 'aria-label': 'The whole recording' },
    this.#picture,
    this.#marker,
  );
  element = h('div', { class: 'overview' }, this.#svg);
  #axis = new Axis(0, 1, 1);

  /** @param {(seconds: number, slack: number) => void} onPick `slack` is what a finger covers */
  constructor(onPick) {
    this.element.onclick = (event) => {
      const x = event.clientX - this.element.getBoundingClientRect().left;
      onPick(this.#axis.seconds(x), 8 / this.#axis.scale);
    };
  }

  /**
   * @param {Tape} tape
   * @param {Sound} sound
   * @param {Track} track
   * @param {boolean} hasPlots
   */
  draw(tape, sound, track, hasPlots) {
    const { recording } = track;
    const axis = new Axis(0, tape.recordings[recording].seconds, this.element.clientWidth);
    const places = bytesWithin(tape, recording, axis);
    const envelope = sound.envelope(track);
    const columns = new Set(
      places
        .filter(({ byte }) => isInDoubt(byte))
        .map(({ byte }) => Math.round(axis.x(byte.seconds))),
    );
    const bottom = SOUND_BOTTOM + (hasPlots ? PLOTS_HEIGHT : 0);
    replace(
      this.#picture,
      drawFiles(axis, tape, recording, 1),
      svg('rect', {
        class: 'ground',
        y: SOUND_TOP,
        width: axis.width,
        height: SOUND_HEIGHT,
        rx: 4,
      }),
      envelope &&
        drawEnvelope(axis, envelope, {
          top: SOUND_TOP + 2,
          height: SOUND_HEIGHT - 4,
          peak: peakWithin(envelope, 0, axis.to) || 1,
        }),
      svg('path', {
        class: 'doubts',
        d: [...columns].map((x) => `M${x} ${SOUND_TOP}v${SOUND_HEIGHT}`).join(''),
      }),
      hasPlots && drawPlots(axis, tape, recording, places, SOUND_BOTTOM),
      axis.draw(bottom + 2),
    );
    this.#svg.setAttribute('height', `${bottom + AXIS_HEIGHT}`);
    this.#axis = axis;
  }

  /** @param {{from: number, to: number}} span */
  mark({ from, to }) {
    const { x, width } = this.#axis.box(from, to);
    this.#marker.setAttribute('x', `${x - 2}`);
    this.#marker.setAttribute('width', `${width + 4}`);
  }
}
