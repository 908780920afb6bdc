// The background in Chrome.
import { attachEngine } from '../platform/chrome/attach-engine.ts';
import { openStores } from '../platform/chrome/stores.ts';
import { startBackground } from './start.ts';

startBackground({ stores: openStores(), workers: { attach: attachEngine } });
