import { button } from './controls.js';
import { h } from './dom.js';

/** @import { ButtonStyle } from './controls.js' */
/** @typedef {{label: string, detail: string, act: () => unknown}} Choice */

/**
 * A button that opens a dialog of choices. The browser keeps the focus in it, and gives it back.
 * @param {string} label
 * @param {() => Promise<Choice[]>} listChoices
 * @param {ButtonStyle} [style]
 */
export function menuButton(label, listChoices, style) {
  async function open() {
    const rows = (await listChoices()).map((choice) => {
      const onclick = () => {
        dialog.close();
        choice.act();
      };
      return h(
        'button',
        { type: 'button', onclick },
        h('span', {}, choice.label),
        h('small', { class: 'mono' }, choice.detail),
      );
    });
    /** @type {HTMLDialogElement} */
    const dialog = h(
      'dialog',
      { class: 'menu', 'aria-label': label },
      h(
        'div',
        {},
        h('h2', {}, label),
        rows,
        button('Cancel', () => dialog.close()),
      ),
    );
    dialog.onclick = ({ target }) => target === dialog && dialog.close();
    dialog.onclose = () => dialog.remove();
    document.body.append(dialog);
    dialog.showModal();
  }
  return button(`${label}…`, open, style);
}
