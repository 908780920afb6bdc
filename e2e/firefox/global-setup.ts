import { findFirefox } from '../../tools/firefox.ts';
import { buildRealNode } from '../../tools/real-node/src/index.ts';

export default async function globalSetup() {
  await findFirefox();
  if (process.env.GLOAM_NODE === 'real') await buildRealNode();
}
