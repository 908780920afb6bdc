// The background in Firefox.
import { attachEngine } from '../platform/firefox/attach-engine.ts';
import { hideOriginFromNodes } from '../platform/firefox/hide-origin.ts';
import { stayAliveWhileSyncing } from '../platform/firefox/stay-alive.ts';
import { openStores } from '../platform/firefox/stores.ts';
import { startBackground } from './start.ts';

void hideOriginFromNodes();
const stores = openStores();
startBackground({ stores, workers: { attach: attachEngine } });
stayAliveWhileSyncing(stores.session);
