import { RemoteEngine } from '../engine/remote.js';

/** For calls that are quick and leave nothing behind, so that none waits long. */
export const engine = new RemoteEngine();
