import { Cancelled } from '../engine/remote.js';
import { capitalise } from './format.js';
import { Notices } from './notice.js';
import { inPageTerms } from './page_terms.js';

/** Notices for the C code's messages, which are put into the page's terms. */
export class Advice extends Notices {
  /**
   * @override
   * @type {Notices['add']}
   */
  add(kind, text) {
    const startsWithFileName = /^\S+[.:]/.test(text);
    super.add(kind, inPageTerms(startsWithFileName ? text : capitalise(text)));
  }

  /**
   * Work that was cancelled has nothing to report.
   * @override
   * @param {unknown} error
   */
  addError(error) {
    if (!(error instanceof Cancelled)) super.addError(error);
  }
}
