// The true chain, and what it shows of the wallet.
import { noteCommitment, nullifierOf, swapOutputNotes } from '@gloam/crypto-wasm';
import { defaultGenesis, TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { assetKey, fromAmount, nullifiersIn } from '@gloam/protocol';
import { bytesToHex } from '@noble/hashes/utils.js';
import { Rejection } from '../../../apps/devnet/src/core/rejection.ts';
import { createNode } from '../../../apps/devnet/src/node.ts';
import { spendOf } from '../../../apps/devnet/src/state/slots.ts';
import { decodeTransaction } from '../../../apps/devnet/src/transaction/decode.ts';
import { OWN_ADDRESS, VIEWING_KEY } from './keys.ts';
import { createStandInProver, markerHolds, proofIn } from '../../../test-support/stand-in-prover.ts';
import { amountsIn, GM, isPayee, UM } from './things.ts';

/** Of UM, and of gm. */
const FUNDS = 1_000_000_000n;
const PROVING_MS = 2000;

function genesisWith(notes) {
  const allocations = [
    { address: TEST_VALIDATOR.address, denom: 'ugn', amount: 1n },
    { address: TEST_ACCOUNTS[1].address, denom: 'wtest_usd', amount: 1n },
    { address: OWN_ADDRESS, denom: 'ugm', amount: FUNDS },
    ...Array(notes).fill({ address: OWN_ADDRESS, denom: 'upenumbra', amount: FUNDS / BigInt(notes) }),
  ];
  const genesis = defaultGenesis({ allocations, epochDuration: 100 });
  // Only the validator's stake stays of the usual notes.
  const all = genesis.shieldedPoolContent.allocations;
  all.splice(1, all.length - 1 - allocations.length);
  // The search for arbitrage at the end of each block is then short.
  Object.assign(genesis.dexContent.dexParams, { fixedCandidates: [UM.toJson(), GM.toJson()], maxHops: 1 });
  return genesis;
}

/** What an action adds to the wallet's notes, or takes from them. */
function changesOf({ action: { case: kind, value } }) {
  const change = ({ assetId, amount }, sign) => [assetKey(assetId), sign * fromAmount(amount)];
  if (kind === 'spend') return [change(value.note.value, -1n)];
  if (kind === 'output') return isPayee(value.destAddress) ? [] : [change(value.value, 1n)];
  if (kind !== 'swapClaim') return [];
  return swapOutputNotes(value.swapPlaintext, value.outputData).map(note => change(note.value, 1n));
}

export function createTrueChain({ notes }) {
  const node = createNode(genesisWith(notes), { liquidity: true, checkProof: markerHolds });
  /** A marker commits to its action's body, so it names the plan that the body was made from. */
  const plansByProof = new Map();
  const transactions = new Map();

  const chain = {
    node,
    /** Each block's state, for a node that gives old proofs. */
    stateTrees: [node.chain.stateTree()],
    /** By id, every transaction that a node or a site has been given. */
    transactions,
    prover: createStandInProver({
      ms: PROVING_MS,
      onAction: (action, planned) => plansByProof.set(bytesToHex(proofIn(action.action)), planned),
    }),
    height: () => Number(node.chain.height()),

    /** Notes that a transaction has left the wallet. */
    witness(bytes) {
      const decoded = decodeTransaction(bytes);
      const id = bytesToHex(decoded.id);
      if (transactions.has(id)) return transactions.get(id);
      const actions = decoded.body.actions.map(({ action }) => plansByProof.get(bytesToHex(proofIn(action))));
      const transaction = {
        id,
        decoded,
        actions,
        effectHash: bytesToHex(decoded.effectHash),
        nullifiers: nullifiersIn(decoded.message),
        amounts: amountsIn(actions),
        /** Set once it is on the chain. */
        height: undefined,
      };
      transactions.set(id, transaction);
      return transaction;
    },

    produceBlock() {
      node.produceBlock();
      chain.stateTrees.push(node.chain.stateTree());
      for (const { transaction } of node.chain.blocks.at(-1).delivered) {
        transactions.get(bytesToHex(transaction.id)).height = chain.height();
      }
    },

    landed: () => [...transactions.values()].filter(({ height }) => height !== undefined),
    timesPaid: amount => chain.landed().flatMap(({ amounts }) => amounts.filter(each => each === amount)).length,

    /** Whether the next block would take it. */
    wouldAccept({ decoded }) {
      const { expiryHeight } = decoded.parameters;
      if (expiryHeight > 0n && expiryHeight <= node.chain.height()) return false;
      try {
        node.chain.tryOut(decoded);
        return true;
      } catch (error) {
        if (error instanceof Rejection) return false;
        throw error;
      }
    },

    /** Whether it would take a transaction that is built from this plan. */
    couldAccept({ actions, transactionParameters: { expiryHeight } }) {
      if (expiryHeight > 0n && expiryHeight <= node.chain.height()) return false;
      const spends = actions.filter(({ action }) => action.case === 'spend').map(({ action }) => action.value);
      const nullifiers = spends.map(({ note, position }) => nullifierOf(VIEWING_KEY, position, noteCommitment(note)));
      return nullifiers.every(nullifier => !spendOf(nullifier).find(node.chain.state));
    },

    /** The wallet's unspent notes, added up by asset. */
    balances() {
      const balances = new Map([UM, GM].map(assetId => [assetKey(assetId), FUNDS]));
      const changes = chain.landed().flatMap(({ actions }) => actions.flatMap(changesOf));
      for (const [asset, amount] of changes) balances.set(asset, balances.get(asset) + amount);
      return balances;
    },

    unclaimedSwaps() {
      const kinds = chain.landed().flatMap(({ actions }) => actions.map(({ action }) => action.case));
      return kinds.filter(kind => kind === 'swap').length - kinds.filter(kind => kind === 'swapClaim').length;
    },
  };
  return chain;
}
