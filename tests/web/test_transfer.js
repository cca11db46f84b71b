// These take the real time of a serial line, so they run side by side.

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';

import { goTo, openFiles, pageTest, ROOT, saved } from './harness.js';
import { account, chooseFiles, press, serialCards } from './machine_views.js';
import { Cable, STAND_IN } from './serial_cable.js';

/** @typedef {{page: import('playwright-core').Page, folder: string}} Tools */

/** @param {Tools} tools */
async function sendReceiveAndType({ page, folder }) {
  const { send, receive, terminal, paper } = serialCards(page);
  const bytes = Uint8Array.from({ length: 300 }, (_, i) => (i * 167 + 13) % 256);
  writeFileSync(join(folder, 'data.bin'), bytes);
  writeFileSync(join(folder, 'keys.txt'), 'L410,1\n');
  await openFiles(page, join(folder, 'data.bin'));
  await press(page, 'Send by serial');
  const cable = await Cable.plugInto(page);
  await cable.withMachine(folder, [], async () => {
    await send.getByLabel('Start the program').uncheck();
    await press(page, 'Connect…');
    await press(page, 'Send');
    assert.match(
      await account(send),
      /monitor at 110 baud.*Sent 300 bytes at 9600 baud.*confirmed every byte/s,
    );

    await receive.getByLabel('Addresses').fill('400-52B');
    await page.keyboard.press('Enter');
    assert.match(await account(receive), /Received 300 bytes/);
    const file = await saved(page, () => press(page, 'Save'), folder);
    assert.deepEqual(new Uint8Array(readFileSync(file)), bytes);

    await terminal.getByText('9600 baud 8N1').waitFor();
    await paper.click();
    await page.keyboard.insertText('l400,1\n');
    await paper.getByText(/0400 +0D B4 5B 02/).waitFor();

    await chooseFiles(page, 'Type a text file…', join(folder, 'keys.txt'));
    await terminal.getByText('Every character came back.').waitFor();
    assert.match(
      readFileSync(await saved(page, () => press(page, 'Save the text')), 'utf8'),
      /^0410 +7D 24/m,
    );
  });
}

/** @param {Tools} tools */
async function sendWithout110Baud({ page, folder }) {
  const { port, send } = serialCards(page);
  await openFiles(page, join(ROOT, 'samples/hello.hex'));
  await goTo(page, 'Serial');
  const cable = await Cable.plugInto(page);
  cable.slowestBaud = 300;
  // Worse than a tab that is out of sight, whose timers may fire only once a minute.
  await page.evaluate(() => void Object.assign(window, { setTimeout() {}, setInterval() {} }));
  const screen = await cable.withMachine(folder, [], async () => {
    await port.getByText('Port settings').click();
    await port.getByLabel('DTR on').uncheck();
    await press(page, 'Connect…');
    await press(page, 'Send');
    assert.match(await account(send), /seems to lack 110 baud.*Started it at 0400/s);
    await serialCards(page).paper.getByText(/HELLO/).waitFor();
  });
  assert.match(screen, /HELLO/);
  assert.ok(cable.openings.some(({ baudRate, opened }) => baudRate === 110 && !opened));
  assert.ok(!cable.openings.some(({ baudRate }) => baudRate === 2400), 'the echo went unnoticed');
  for (const { signals } of cable.openings.filter(({ opened }) => opened))
    assert.deepEqual(signals, { dataTerminalReady: false, requestToSend: true });
}

describe('the page and an emulated Microtan', { concurrency: true }, () => {
  const withPort = { init: STAND_IN };
  pageTest(
    'a program is sent, read back, and listed in the terminal',
    sendReceiveAndType,
    withPort,
  );
  pageTest(
    'an adapter that refuses 110 baud starts a program, and keeps its signals',
    sendWithout110Baud,
    withPort,
  );
});
