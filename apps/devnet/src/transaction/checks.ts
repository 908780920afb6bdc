// The three phases of a whole transaction, each with its checks in the real application's order.
import { multiplyVariableTime } from '@gloam/crypto-wasm';
import { baseFee, gasOf, toAmount } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { EventPaidFee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { EventBroadcastClue } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { MAX_CLUE_PRECISION, precisionOf } from '../core/clues.ts';
import { STAKING_ASSET_ID } from '../core/denoms.ts';
import type { StateDelta } from '../state/delta.ts';
import { CHAIN_ID, CURRENT_FMD, HEIGHT, heightOfAnchor, PARAMETERS, PREVIOUS_FMD } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import type { DecodedTransaction } from './decode.ts';
import { authHash } from '../core/hashes.ts';
import type { ProofCheck } from '../core/proof.ts';
import { during, duringAsync, ensure } from '../core/rejection.ts';
import { BINDING_GENERATOR, valueGenerator, verifySignature } from '../core/signatures.ts';

const DELIVERY = 'failed to deliver transaction';

/**
 * Checks the binding signature. The signer can know the discrete logarithm of the sum of the balance commitments only
 * if the values of every asset cancel.
 */
function checkBalance({ actions, fee, body, bindingSignature }: DecodedTransaction): void {
  const paid = multiplyVariableTime(valueGenerator(fee.assetId), -fee.amount);
  const key = actions.reduce((sum, action) => sum.add(action.balanceCommitment), paid);
  ensure(
    verifySignature(BINDING_GENERATOR, key, authHash(body), bindingSignature),
    'binding signature failed to verify: Invalid signature.',
  );
}

function checkShape({ body, clues }: DecodedTransaction): void {
  const rule = (holds: unknown, text: string): void => ensure(holds, `consensus rule violated: ${text}`);
  const outputs = body.actions.filter(({ action }) => action.case === 'output').length;
  rule(clues.length === outputs, 'must have equal number of outputs and FMD clues');
  if (outputs > 0) rule(body.memo, 'must have memo if outputs present');
  else rule(!body.memo, 'cannot have memo if no outputs present');
  rule(body.actions.length > 0, 'transaction must have more than 0 actions');
}

async function runStatelessChecks(transaction: DecodedTransaction, checkProof?: ProofCheck): Promise<void> {
  checkBalance(transaction);
  checkShape(transaction);
  for (const action of transaction.actions) await action.checkStateless?.(transaction, checkProof);
}

/**
 * The checks that need no state: no action is reserved for the community pool, and the proofs, signatures and shape are
 * valid.
 */
export async function checkStateless(transaction: DecodedTransaction, checkProof?: ProofCheck): Promise<void> {
  for (const [kind, name] of [
    ['communityPoolSpend', 'spends'],
    ['communityPoolOutput', 'outputs'],
  ]) {
    ensure(
      transaction.body.actions.every(({ action }) => action.case !== kind),
      `${DELIVERY}: Community Pool ${name} are not permitted in user-submitted transactions`,
    );
  }
  await duringAsync(`${DELIVERY}: check_stateless failed`, runStatelessChecks(transaction, checkProof));
}

function checkClues(state: StateRead, clues: readonly Uint8Array[]): void {
  const previous = PREVIOUS_FMD.read(state);
  const grace = PARAMETERS.shieldedPoolParams.read(state).fmdMetaParams?.fmdGracePeriodBlocks ?? 0n;
  const accepted = [CURRENT_FMD.read(state)];
  if (HEIGHT.read(state) < previous.asOfBlockHeight + grace) accepted.push(previous);
  for (const bits of clues.map(precisionOf)) {
    ensure(bits <= MAX_CLUE_PRECISION, `Precision ${bits} is larger than \`MAX_PRECISION\` or current key expansion.`);
    ensure(
      accepted.some(({ precisionBits }) => precisionBits === bits),
      'consensus rule violated: invalid clue precision',
    );
  }
}

function checkStateful(
  state: StateRead,
  { parameters: { chainId, expiryHeight }, anchor, clues, actions }: DecodedTransaction,
): void {
  const ownChainId = CHAIN_ID.read(state);
  const height = HEIGHT.read(state);
  ensure(chainId === ownChainId, `transaction chain ID '${chainId}' must match the current chain ID '${ownChainId}'`);
  ensure(
    expiryHeight === 0n || expiryHeight >= height,
    `transaction expiry height '${expiryHeight}' must be greater than or equal to the current block height '${height}'`,
  );
  // Zero is the root of the empty tree. It is safe to accept, because no note with a value can be proved under it.
  ensure(
    anchor.every(byte => byte === 0) || heightOfAnchor(anchor).find(state) !== undefined,
    `provided anchor ${bytesToHex(anchor)} is not a valid SCT root`,
  );
  checkClues(state, clues);
  for (const action of actions) action.checkHistorical?.(state);
}

function payFee(state: StateDelta, { fee, parameters, body }: DecodedTransaction): void {
  const { fixedGasPrices, fixedAltGasPrices } = PARAMETERS.feeParams.read(state);
  const prices = equalBytes(fee.assetId, STAKING_ASSET_ID)
    ? fixedGasPrices
    : fixedAltGasPrices.find(({ assetId }) => assetId && equalBytes(assetId.inner, fee.assetId));
  ensure(prices, `fee token ${bech32mAssetId({ inner: fee.assetId })} not recognized by the chain`);
  const gasUsed = gasOf(body.actions);
  const base = baseFee(gasUsed, prices);
  ensure(
    fee.amount >= base,
    `fee must be greater than or equal to the transaction base price (supplied: ${fee.amount}, base: ${base})`,
  );
  const [basePart, tip] = [base, fee.amount - base].map(part => ({ amount: toAmount(part), assetId: prices.assetId }));
  state.pending.events.push(new EventPaidFee({ fee: parameters.fee, baseFee: basePart, tip, gasUsed }));
}

function execute(state: StateDelta, transaction: DecodedTransaction): void {
  payFee(state, transaction);
  for (const action of transaction.actions) {
    action.checkStateful?.(state);
    action.execute?.(state, transaction);
  }
  for (const inner of transaction.clues) {
    state.pending.events.push(new EventBroadcastClue({ clue: { inner }, tx: { inner: transaction.id } }));
  }
}

/**
 * Runs a transaction that passed `checkStateless`, and returns the new state. `before` is not modified, so a rejection
 * needs no rollback.
 */
export function deliver(before: StateDelta, transaction: DecodedTransaction): StateDelta {
  during(`${DELIVERY}: check_stateful failed`, () => checkStateful(before, transaction));
  const after = before.fork();
  during(`${DELIVERY}: executing transaction`, () => execute(after, transaction));
  return after;
}
