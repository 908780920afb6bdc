import type { JsonValue } from '@bufbuild/protobuf';
import { addressBytes } from '@gloam/crypto-wasm';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { base64 } from '@scure/base';
import { TEST_ACCOUNTS } from './accounts.ts';
import { CONSENSUS_KEY, FORGER } from './chain/consensus.ts';
import { STAKING_ASSET_ID } from './core/denoms.ts';
import { createNode, type Node } from './node.ts';

const FORGED_AMOUNT = 10n ** 12n;

/**
 * A chain with the same id that is valid in every way, except that the forger signs it. Block 1 gives the first test
 * account a million UM.
 */
export function forgeChain(genesis: JsonValue): Node {
  const text = JSON.stringify(genesis).replaceAll(base64.encode(CONSENSUS_KEY), base64.encode(FORGER.key));
  const node = createNode(JSON.parse(text) as JsonValue, { signer: FORGER });
  const address = addressBytes(new Address({ altBech32m: TEST_ACCOUNTS[0].address }));
  node.chain.produceBlock({
    transactions: [],
    mints: [{ address, assetId: STAKING_ASSET_ID, amount: FORGED_AMOUNT }],
    time: new Date(),
  });
  return node;
}
