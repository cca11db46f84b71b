// What lies round the content of the page, and of a report.

import { startTheme } from '../theme/theme.js';
import { h, svg } from './dom.js';

function logo() {
  const wave = { d: 'M4.5 17H8v-6h4v6h2v-6h2v6h4v-6h3.5', fill: 'none', stroke: '#fff' };
  return svg(
    'svg',
    { viewBox: '0 0 28 28', 'aria-hidden': 'true' },
    svg('circle', { cx: 14, cy: 14, r: 14, fill: 'var(--brand)' }),
    svg('path', { ...wave, 'stroke-width': 1.5, 'stroke-linejoin': 'round' }),
  );
}

/**
 * @param {HTMLElement} main
 * @param {string} footnote
 * @param {HTMLElement} [navigation]
 */
export function showFrame(main, footnote, navigation) {
  const maker = document.querySelector('meta[name=generator]')?.getAttribute('content');
  const brand = h('span', { class: 'brand' }, logo(), 'Microtan');
  document.body.prepend(
    h('header', { class: 'top' }, h('div', {}, brand, navigation, startTheme())),
    main,
    h('footer', {}, `${maker}. ${footnote}`),
  );
}
