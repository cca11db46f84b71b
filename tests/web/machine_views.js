// What the tests of Play, Run and Serial share.

/** @import { Locator, Page } from 'playwright-core' */

/** @param {Page} page */
export function serialCards(page) {
  const [port, send, receive, terminal] = ['Port', 'Send', 'Receive', 'Terminal'].map((name) =>
    page.getByRole('region', { name, exact: true }),
  );
  return { port, send, receive, terminal, paper: terminal.getByRole('log') };
}

/**
 * Works a button by keyboard.
 * @param {Page} page
 * @param {string} name
 */
export function press(page, name) {
  return page.getByRole('button', { name, exact: true, disabled: false }).press('Enter');
}

/**
 * Waits for a job to end, and gives all that it said.
 * @param {Locator} card
 */
export async function account(card) {
  await card.locator('.notice.good, .notice.error').waitFor();
  return card.locator('.notices').innerText();
}

/**
 * @param {Page} page
 * @param {string} name of a button that asks for files
 * @param {string[]} paths
 */
export async function chooseFiles(page, name, ...paths) {
  const chooser = page.waitForEvent('filechooser');
  await press(page, name);
  await (await chooser).setFiles(paths);
}
