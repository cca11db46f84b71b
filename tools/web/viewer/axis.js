// A span of a recording, laid across a picture.

import { svg } from '../widgets/dom.js';
import { clock } from '../widgets/format.js';

const STEPS = [
  1e-4, 2e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120,
  300, 600, 1800,
];
const LABEL_SPACING = 90;

export class Axis {
  /**
   * @param {number} from in seconds
   * @param {number} to
   * @param {number} width in pixels
   */
  constructor(from, to, width) {
    this.from = from;
    this.to = to;
    this.width = width;
    this.scale = width / Math.max(to - from, 1e-6);
  }

  /** @param {number} seconds */
  x(seconds) {
    return (seconds - this.from) * this.scale;
  }

  /** @param {number} x */
  seconds(x) {
    return this.from + x / this.scale;
  }

  /**
   * The part of a span that is in the picture, as the attributes of a rect.
   * @param {number} from
   * @param {number} to
   * @param {number} [least] width
   */
  box(from, to, least = 1) {
    const x = Math.max(this.x(from), -2);
    return { x, width: Math.max(Math.min(this.x(to), this.width + 2) - x, least) };
  }

  /** @param {number} top */
  draw(top) {
    const step = STEPS.find((seconds) => seconds * this.scale >= LABEL_SPACING) ?? 3600;
    const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
    const marks = [];
    for (let i = Math.ceil(this.from / step); i * step <= this.to; i++) {
      const x = this.x(i * step);
      const label = clock(i * step, decimals);
      marks.push(svg('path', { class: 'tick', d: `M${x} ${top}v14` }));
      if (x + 7 * label.length < this.width)
        marks.push(svg('text', { x: x + 4, y: top + 13 }, label));
    }
    return svg('g', { class: 'axis' }, marks);
  }
}
