// The chain's rules without its commitment tree, its headers or the stateless checks, so an action needs no proof.
import { toAmount } from '@gloam/protocol';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { initChain } from '../chain/init.ts';
import { genesisBlock, runBlock } from '../chain/run-block.ts';
import { createDelta } from '../state/delta.ts';
import { CHAIN_ID, epochAt, HEIGHT } from '../state/slots.ts';
import { createStore } from '../state/store.ts';
import { deliver } from '../transaction/checks.ts';
import { decodeTransaction } from '../transaction/decode.ts';

export const zeros = length => ({ inner: new Uint8Array(length) });

export function createTestChain(genesis) {
  const state = createStore();
  const first = createDelta(state);
  initChain(first, genesis);
  genesisBlock(first).state.apply();

  /** Each action is a `{ case, value }`. */
  function transactionOf(...actions) {
    const transactionParameters = { chainId: CHAIN_ID.read(state), fee: { amount: toAmount(10n ** 6n) } };
    const body = { actions: actions.map(action => ({ action })), transactionParameters };
    return decodeTransaction(new Transaction({ body, anchor: zeros(32), bindingSig: zeros(64) }).toBinary());
  }

  /** The block's first `notesBefore` positions are skipped, for notes that the test chain does not see. */
  function block(transactions = [], notesBefore = 0) {
    const height = HEIGHT.read(state) + 1n;
    const { index, startHeight } = epochAt(height).read(state);
    const position = (index << 32n) | ((height - startHeight) << 16n) | BigInt(notesBefore);
    const run = runBlock(createDelta(state, position), transactions, []);
    run.state.apply();
    return run;
  }

  /** Throws the rejection that the actions would get from the mempool's stateful checks. */
  const tryOut = (...actions) => deliver(createDelta(state), transactionOf(...actions));

  return {
    state,
    transactionOf,
    block,
    tryOut,
    height: () => HEIGHT.read(state),
    /** Commits the actions in the next block, or throws. */
    land(...actions) {
      tryOut(...actions);
      const run = block([transactionOf(...actions)]);
      if (run.delivered.length === 0) throw new Error('The block left the transaction out.');
      return run;
    },
    /** The blocks up to and including `height`. */
    runTo: height => Array.from({ length: Number(height - HEIGHT.read(state)) }, () => block()),
    write(edit) {
      const delta = createDelta(state);
      edit(delta);
      delta.apply();
    },
  };
}
