// Shows one view at a time, as the address's fragment says, and takes files that are dropped.

import { h } from '../widgets/dom.js';
import { showFrame } from '../widgets/frame.js';
import { icon } from '../widgets/icons.js';
import { Library } from './library.js';

/** @import { Item } from './library.js' */

/**
 * @typedef {object} View
 * @property {string} id its fragment, and the name of its icon
 * @property {string} title one word, for the navigation
 * @property {string} [action] what Open offers for an item that the view accepts
 * @property {(item: Item) => boolean} accepts
 * @property {(shell: Shell) => Panel} create called when the view is first shown
 */

/** @typedef {{element: HTMLElement, show?: () => unknown, hide?: () => unknown}} Panel */

export class Shell {
  library = new Library();
  /** @type {Map<View, Panel>} */
  #panels = new Map();
  /** @type {View | undefined} */
  #shown;
  #main = h('main', { tabIndex: -1 });
  #navigation = h('nav', { 'aria-label': 'Views' });
  #announcer = h('div', { class: 'unseen', role: 'status' });

  /** @param {View[]} views the first is home */
  constructor(views) {
    this.views = views;
    for (const { id, title } of views) {
      const onclick = (/** @type {Event} */ event) => {
        event.preventDefault();
        this.go(id);
      };
      this.#navigation.append(h('a', { href: `#${id}`, onclick }, icon(id), title));
    }
  }

  start() {
    showFrame(this.#main, 'Your files stay on this device.', this.#navigation);
    document.body.append(this.#announcer);
    addEventListener('hashchange', () => this.#follow());
    this.#takeDrops();
    this.#follow();
  }

  /**
   * @param {string} id of a view
   * @param {Item} [item] to choose first
   */
  go(id, item) {
    if (item) this.library.choose(item);
    location.hash = id;
    this.#follow();
    this.#main.focus({ preventScroll: true });
  }

  /**
   * Adds files to the library. If the view that is shown has no use for them, Open says why.
   * @param {File[]} files
   */
  async open(files) {
    const items = await this.library.add(files);
    const view = this.#shown;
    if (view && !items.every((item) => view.accepts(item))) this.go(this.views[0].id);
  }

  /** @param {string} text for a screen reader */
  say(text) {
    this.#announcer.textContent = text;
  }

  #follow() {
    const view = this.views.find(({ id }) => `#${id}` === location.hash) ?? this.views[0];
    if (view === this.#shown) return;
    const previous = this.#shown && this.#panels.get(this.#shown);
    if (previous) previous.element.hidden = true;
    previous?.hide?.();

    this.#shown = view;
    const panel = this.#panels.get(view) ?? view.create(this);
    if (!this.#panels.has(view)) this.#main.append(panel.element);
    this.#panels.set(view, panel);
    panel.element.hidden = false;
    for (const link of this.#navigation.querySelectorAll('a')) {
      if (link.hash === `#${view.id}`) link.setAttribute('aria-current', 'page');
      else link.removeAttribute('aria-current');
    }
    document.title = `${view.title} · Microtan`;
    scrollTo(0, 0);
    panel.show?.();
  }

  #takeDrops() {
    const { classList } = document.body;
    addEventListener('dragover', (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      classList.add('dropping');
    });
    addEventListener('dragleave', () => classList.remove('dropping'));
    addEventListener('drop', (event) => {
      classList.remove('dropping');
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length === 0) return;
      event.preventDefault();
      this.open(files);
    });
  }
}
