// The Microtan's display: a picture, and the same as text for a screen reader.

import { h } from '../../widgets/dom.js';

const SIDE = 256;
/** A television's pixels are wide. The browser then scales this smoothly, so strokes stay even. */
const [WIDTH, HEIGHT] = [3 * SIDE, 2 * SIDE];

export class Screen {
  #image = new ImageData(SIDE, SIDE);
  #unscaled = h('canvas', { width: SIDE, height: SIDE });
  #canvas = h('canvas', { width: WIDTH, height: HEIGHT, 'aria-hidden': 'true' });
  #text = h('pre', { class: 'unseen', role: 'group', 'aria-label': 'Text on the screen' });
  element = h('div', { class: 'screen' }, this.#canvas, this.#text);

  /** @param {{pixels: Uint8Array, text: string}} screen */
  draw({ pixels, text }) {
    this.#text.textContent = text;
    const { data } = this.#image;
    data.fill(255);
    pixels.forEach((isLit, index) => (data[4 * index + 3] = isLit ? 255 : 0));
    this.#unscaled.getContext('2d')?.putImageData(this.#image, 0, 0);
    const context = this.#canvas.getContext('2d');
    if (!context) return;
    context.imageSmoothingEnabled = false;
    context.globalCompositeOperation = 'copy';
    context.drawImage(this.#unscaled, 0, 0, WIDTH, HEIGHT);
  }
}
