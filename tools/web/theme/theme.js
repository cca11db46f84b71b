// Light or dark: as the system has it, until the user chooses.

import { iconButton } from '../widgets/controls.js';

const STORAGE_KEY = 'microtan-theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

/** @type {string | null} */
let choice = null;

/**
 * A browser may forbid storage, and the choice then lasts only as long as the page.
 * @param {() => void} use
 */
function withStorage(use) {
  try {
    use();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

function apply() {
  document.documentElement.dataset.theme = choice ?? (systemIsDark.matches ? 'dark' : 'light');
  dispatchEvent(new Event('themechange')); // for whatever is drawn on a canvas
}

/** Sets the theme, and returns the button that changes it. */
export function startTheme() {
  withStorage(() => (choice = localStorage.getItem(STORAGE_KEY)));
  systemIsDark.onchange = apply;
  apply();
  return iconButton('theme', 'Light or dark', () => {
    const next = document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark';
    choice = next;
    withStorage(() => localStorage.setItem(STORAGE_KEY, next));
    apply();
  });
}
