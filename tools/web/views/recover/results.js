// The files that were found, what is wrong with the recordings, and ways to save it all.

import { saveResult } from '../../page/saving.js';
import { catalogue, totals } from '../../viewer/catalogue.js';
import { fileTitle, tapeRemarks } from '../../viewer/words.js';
import { button } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import { Advice } from '../../widgets/advice.js';

/** @import { Recovery } from '../../page/recovery.js' */
/** @import { Shell } from '../../page/shell.js' */
/** @import { TapeFile } from '../../viewer/tape.js' */

const ADDRESS_SPACE = 0x10000;

/**
 * Whether the other views could take it.
 * @param {TapeFile} file
 */
export function isWholeProgram({ status, has_address, start, size }) {
  return (
    status !== 'damaged' &&
    has_address &&
    size > 0 &&
    (start % ADDRESS_SPACE) + size <= ADDRESS_SPACE
  );
}

/**
 * Adds the file to the library, and shows what can be done with it.
 * @param {Shell} shell
 * @param {Recovery} recovery
 * @param {number} index
 */
export async function useProgram(shell, recovery, index) {
  const file = await recovery.makeProgram(index);
  shell.go('open');
  await shell.open([file]);
}

/**
 * @param {Shell} shell
 * @param {Recovery} recovery
 */
export function results(shell, recovery) {
  const { tape } = recovery;
  const saving = new Advice();
  const remarks = new Advice();
  remarks.addNotes([...recovery.notes, ...tapeRemarks(tape)]);

  /** @param {TapeFile} file */
  function actions(file) {
    const isDamaged = file.status === 'damaged';
    const view = () => {
      recovery.wantedFile = file.index;
      shell.go('mend');
    };
    const buttons = [
      isWholeProgram(file) && button('Run or play', () => useProgram(shell, recovery, file.index)),
      button(isDamaged ? 'Mend' : 'View', view, { primary: isDamaged }),
      button('Save', () => saveResult(recovery.makeFile(file.index, 'bin'), saving)),
    ].filter((element) => element !== false);
    for (const element of buttons)
      element.setAttribute('aria-label', `${element.textContent} ${fileTitle(file)}`);
    return buttons;
  }

  const hasFiles = tape.files.length > 0;
  const buttons = [
    button('Save all', () => saveResult(recovery.makeArchive(), saving), { icon: 'save' }),
    button('Save a clean tape', () => saveResult(recovery.makeCleanTape(), saving), {
      icon: 'recover',
    }),
  ];
  return [
    h('div', { class: 'row found' }, totals(tape), hasFiles && h('div', { class: 'row' }, buttons)),
    saving.element,
    catalogue(tape, actions),
    remarks.element,
  ];
}
