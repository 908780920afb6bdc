import { findChromium } from '@gloam/testkit/chromium';
import { buildRealNode } from '../../tools/real-node/src/index.ts';

export default async function globalSetup() {
  const { GLOAM_NODE: choice } = process.env;
  // Before the workers start, or each would try to install it.
  await findChromium();
  if (choice === 'real') return void (await buildRealNode());
  if (choice && !['127.0.0.1', 'localhost'].includes(URL.parse(choice)?.hostname)) {
    throw new Error(`GLOAM_NODE is "real", or a URL on this machine such as http://127.0.0.1:8080, not "${choice}".`);
  }
}
