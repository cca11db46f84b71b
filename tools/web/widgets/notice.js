// Messages, each with a shape as well as a colour.

import { h } from './dom.js';
import { icon } from './icons.js';

/** @typedef {'note' | 'good' | 'warning' | 'error'} NoticeKind */

/**
 * @param {NoticeKind} kind
 * @param {string} text
 */
export function notice(kind, text) {
  const role = kind === 'error' ? 'alert' : undefined;
  const parts = text
    .split(/(--[a-z][a-z-]*)/)
    .map((part, i) => (i % 2 ? h('code', {}, part) : part));
  return h('p', { class: `notice ${kind}`, role }, icon(kind), h('span', {}, parts));
}

/** A list of them, which a screen reader announces as it grows. */
export class Notices {
  element = h('div', { class: 'notices', 'aria-live': 'polite' });

  clear() {
    this.element.replaceChildren();
  }

  /**
   * @param {NoticeKind} kind
   * @param {string} text
   */
  add(kind, text) {
    this.element.append(notice(kind, text));
  }

  /** @param {{kind: NoticeKind, text: string}[]} notes as in the result of a call */
  addNotes(notes) {
    for (const { kind, text } of notes) this.add(kind, text);
  }

  /** @param {unknown} error */
  addError(error) {
    this.add('error', error instanceof Error ? error.message : `${error}`);
  }
}
