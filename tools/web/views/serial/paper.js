// What the machine has printed, always as text.

import { h } from '../../widgets/dom.js';

/** Characters. When there are twice as many, the older half goes. */
const HISTORY = 100_000;

export class Paper {
  text = '';
  #isStale = false;
  /** False while the user has scrolled back. */
  #isAtEnd = true;
  element = h('pre', {
    class: 'paper',
    role: 'log',
    tabIndex: 0,
    'aria-label': 'What the machine has printed',
  });

  constructor() {
    const { element } = this;
    element.onscroll = () => {
      this.#isAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < 30;
    };
    new ResizeObserver(() => this.#keepEndInSight()).observe(element);
  }

  /** @param {string} character printable, a newline or a backspace */
  print(character) {
    if (character !== '\b') this.text += character;
    else if (!this.text.endsWith('\n')) this.text = this.text.slice(0, -1);
    if (this.text.length > 2 * HISTORY) this.text = this.text.slice(-HISTORY);
    if (!this.#isStale) requestAnimationFrame(() => this.#draw());
    this.#isStale = true;
  }

  /** Only the end is rewritten, so that a screen reader says what is new, and a selection lasts. */
  #draw() {
    const { element, text } = this;
    const node =
      element.firstChild instanceof Text ? element.firstChild : element.appendChild(new Text());
    const old = node.data;
    let same = 0;
    while (same < old.length && old[same] === text[same]) same++;
    node.replaceData(same, old.length, text.slice(same));
    this.#keepEndInSight();
    this.#isStale = false;
  }

  #keepEndInSight() {
    if (this.#isAtEnd) this.element.scrollTop = this.element.scrollHeight;
  }
}
