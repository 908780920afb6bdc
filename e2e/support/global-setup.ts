// Starts the chain that the tests share, and tells them its URL.
import { defaultGenesis } from '@gloam/devnet/genesis';
import { startDevnet } from '@gloam/devnet/server';
import { buildRealNode, startRealNode } from '../../tools/real-node/src/index.ts';

// An epoch of 20 s leaves a slow machine time to plan, prove and land an action that is good for only one.
const genesis = defaultGenesis({ epochDuration: 40 });

async function startNode(choice = '') {
  if (choice === '') return startDevnet({ genesis });
  if (choice === 'real') {
    await buildRealNode();
    return startRealNode({ genesis });
  }
  const { hostname } = URL.parse(choice) ?? {};
  if (hostname !== '127.0.0.1' && hostname !== 'localhost') {
    throw new Error(`GLOAM_NODE is "real", or a URL on this machine such as http://127.0.0.1:8080, not "${choice}".`);
  }
  return { url: choice.replace(/\/+$/, ''), stop: () => undefined };
}

export default async function globalSetup() {
  const node = await startNode(process.env.GLOAM_NODE);
  process.env.GLOAM_TEST_NODE_URL = node.url;
  return () => node.stop();
}
