import { Shell } from './shell.js';
import { VIEWS } from './views.js';

new Shell(VIEWS).start();
