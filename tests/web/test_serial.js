import assert from 'node:assert/strict';

import { goTo, pageTest } from './harness.js';
import { account, press, serialCards } from './machine_views.js';
import { Cable, STAND_IN } from './serial_cable.js';

const withPort = { init: STAND_IN };

pageTest(
  'a busy port, a stop and an unplugging each leave the page ready for more',
  async ({ page }) => {
    const { port, receive } = serialCards(page);
    await goTo(page, 'Serial');
    const cable = await Cable.plugInto(page);
    cable.isBusy = true;
    await press(page, 'Connect…');
    assert.match(await account(port), /Close any program/);
    cable.isBusy = false;
    await press(page, 'Connect…');

    await receive.getByLabel('Addresses').fill('500-400');
    await press(page, 'Receive');
    assert.match(await account(receive), /500.*400/);
    await receive.getByLabel('Addresses').fill('400-4FF');
    await press(page, 'Receive');
    await page.locator(':focus', { hasText: 'Stop' }).press('Enter');
    await receive.getByText('Stopped before the end.').waitFor();
    await page.locator('button:focus', { hasText: 'Receive' }).waitFor();

    await port.getByText('Port settings').click();
    await port.getByLabel('Baud rate').selectOption('9600');
    await press(page, 'Find the machine');
    await page.getByText('9600 baud 8N1').waitFor();
    await cable.unplug();
    assert.match(await account(port), /unplugged/);
    assert.ok(await page.getByRole('button', { name: 'Receive' }).isDisabled());
    await press(page, 'Connect…');
    await press(page, 'Disconnect');
    await port.getByText('No port is open').waitFor();
  },
  withPort,
);

pageTest(
  'what comes from the port stays text, and faults on the line are read past',
  async ({ page }) => {
    const { port, terminal, paper } = serialCards(page);
    await goTo(page, 'Serial');
    const cable = await Cable.plugInto(page);
    await port.getByText('Port settings').click();
    await port.getByLabel('Baud rate').selectOption('300');
    await press(page, 'Connect…');
    await press(page, 'Find the machine');
    await terminal.getByText('300 baud 8N1').waitFor();
    const bytes = (/** @type {string} */ text) => [...Buffer.from(text)];
    await cable.deliver([
      ...bytes('<img src=x>\x1B\r\n'),
      'FramingError',
      'BufferOverrunError',
      ...bytes('ENX\x7FD'),
    ]);
    await paper.getByText('END').waitFor();
    assert.equal(await paper.textContent(), '<img src=x>\nEND');
  },
  withPort,
);

pageTest(
  'a rate that the port refuses, and a CTS that is off, are each named',
  async ({ page }) => {
    const { port, terminal } = serialCards(page);
    await goTo(page, 'Serial');
    const cable = await Cable.plugInto(page);
    cable.slowestBaud = 300;
    await port.getByText('Port settings').click();
    await port.getByLabel('Baud rate').selectOption('110');
    await press(page, 'Connect…');
    await press(page, 'Find the machine');
    assert.match(await account(terminal), /cannot be set to 110 baud 8N1/);
    await press(page, 'Disconnect');
    await port.getByLabel('flow control').check();
    await press(page, 'Connect…');
    await press(page, 'Find the machine');
    assert.match(await account(terminal), /CTS input is off.*turn off “RTS\/CTS flow control”/);
  },
  withPort,
);

pageTest(
  'the loader for TANBUG 1 goes to Play',
  async ({ page }) => {
    await goTo(page, 'Serial');
    await page.getByText('Port settings').click();
    await press(page, 'Play the loader');
    await page.getByText('Type G400 to run it.').waitFor();
  },
  withPort,
);

pageTest(
  'a browser without Web Serial is told which have it',
  async ({ page }) => {
    await goTo(page, 'Serial');
    await page.getByText('Chrome, Edge and Opera have it').waitFor();
    assert.equal(await page.getByRole('button', { name: 'Connect' }).count(), 0);
  },
  { init: () => Reflect.deleteProperty(Navigator.prototype, 'serial') },
);
