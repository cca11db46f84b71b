import { h } from './dom.js';

/** A bar with a line of text. It starts hidden. */
export class Progress {
  #text = h('span');
  #bar = h('progress', { max: 1 });
  element = h('label', { class: 'progress', hidden: true }, this.#text, this.#bar);

  /**
   * @param {number | undefined} fraction undefined if there is no telling
   * @param {string} text
   */
  set(fraction, text) {
    if (fraction === undefined) this.#bar.removeAttribute('value');
    else this.#bar.value = fraction;
    this.#text.textContent = text;
    this.element.hidden = false;
  }

  hide() {
    this.element.hidden = true;
  }
}
