// The C code's loading instructions, laid out as a list.

import { h } from '../../widgets/dom.js';
import { capitalise } from '../../widgets/format.js';
import { inPageTerms } from '../../widgets/page_terms.js';

/** What a step says to type, as a group, so that splitting keeps it. */
const TYPED = /(?<=[Tt]ype |with )(G[0-9A-F]+|F,\S+|[A-Z][A-Z0-9-]*)(?=[ ,.])/;

/** @param {string} step */
function markKeys(step) {
  return step.split(TYPED).map((part, index) => (index % 2 === 1 ? h('kbd', {}, part) : part));
}

/** @param {string} text with each step on a line of its own, as "  1. Type…" */
export function stepList(text) {
  const blocks = text.split(/((?:^ +\d+\. .*\n)+)/m).map((block, index) => {
    if (index % 2 === 0) {
      const paragraphs = block.split('\n\n').filter((lines) => lines.trim());
      return paragraphs.map((lines) =>
        h('p', { class: 'muted' }, capitalise(inPageTerms(lines.trim()))),
      );
    }
    const steps = block.trimEnd().split('\n');
    return h(
      'ol',
      {},
      steps.map((step) => h('li', {}, h('span', {}, markKeys(step.replace(/^ +\d+\. /, ''))))),
    );
  });
  return h('div', { class: 'stack steps' }, blocks.flat());
}
