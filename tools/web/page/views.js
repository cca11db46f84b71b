// The views, in the order of the navigation.

import { openView } from '../views/open/view.js';

export const VIEWS = [openView];
