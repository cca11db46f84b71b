// The views, in the order of the navigation.

import { mendView } from '../views/mend/view.js';
import { openView } from '../views/open/view.js';
import { playView } from '../views/play/view.js';
import { recoverView } from '../views/recover/view.js';
import { runView } from '../views/run/view.js';
import { serialView } from '../views/serial/view.js';

export const VIEWS = [openView, recoverView, mendView, playView, runView, serialView];
