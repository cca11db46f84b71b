// The script of the page that `decode --report` writes: the catalogue, and the viewer.

import { catalogue, totals } from '../viewer/catalogue.js';
import { unpackOutline } from '../viewer/sound.js';
import { unpackTape } from '../viewer/tape.js';
import { Viewer } from '../viewer/viewer.js';
import { fileTitle, recordingName, tapeRemarks } from '../viewer/words.js';
import { button } from '../widgets/controls.js';
import { h } from '../widgets/dom.js';
import { showFrame } from '../widgets/frame.js';
import { notice } from '../widgets/notice.js';

/** @import { Outline, Sound } from '../viewer/sound.js' */
/** @import { TapeFile } from '../viewer/tape.js' */

/**
 * @param {{envelopes?: Outline[], waveforms?: (Outline & {channel: number})[]}[]} recordings
 * @param {number} most waveforms that a report holds
 * @returns {Sound}
 */
function storedSound(recordings, most) {
  const envelopes = recordings.map((recording) => recording.envelopes?.map(unpackOutline));
  return {
    envelope: ({ recording, channel }) => envelopes[recording]?.[channel],
    waveforms: ({ recording, channel }, from, to) =>
      (recordings[recording].waveforms ?? [])
        .filter(
          (it) =>
            it.channel === channel &&
            it.start < to &&
            it.start + it.step * it.letters.length > from,
        )
        .map(unpackOutline),
    lack: `A report has the sound of up to ${most} unclear bytes.`,
  };
}

const data = JSON.parse(document.getElementById('data')?.textContent ?? '');
const tape = unpackTape(data.tape);
const viewer = new Viewer(tape, storedSound(data.sound, data.most_waveforms));

/** @param {TapeFile} file */
function viewButton(file) {
  const element = button('View', () => {
    viewer.choose(file.index);
    viewer.element.scrollIntoView();
  });
  element.setAttribute('aria-label', `View ${fileTitle(file)}`);
  return element;
}

const remarks = tapeRemarks(tape).map(({ kind, text }) => notice(kind, text));
const summary = h(
  'section',
  { class: 'card stack' },
  totals(tape),
  catalogue(tape, viewButton),
  h('div', { class: 'notices' }, remarks),
);
document.title = `Tape report: ${tape.recordings.map(recordingName).join(', ')}`;
showFrame(
  h('main', { class: 'stack' }, h('h1', {}, 'Tape report'), summary, viewer.element),
  'To mend a file by hand, open its recording in microtan.html.',
);
