import js from '@eslint/js';
import globals from 'globals';

// Text from a tape must never be read as markup.
const markup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'srcdoc', 'setHTMLUnsafe'];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.worker } },
    rules: {
      eqeqeq: 'error',
      'max-lines': ['error', 400],
      'max-lines-per-function': ['error', 100],
      'no-eval': 'error',
      'no-restricted-properties': ['error', ...markup.map((property) => ({ property }))],
      'no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  { files: ['tools/web/workers/capture.js'], languageOptions: { globals: globals.audioWorklet } },
  { files: ['tests/**'], languageOptions: { globals: globals.node } },
];
