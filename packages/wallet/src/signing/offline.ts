// Gloam as the offline signer: it has a phrase and no node.
import { effectHashOf, parseViewingKey, signPlan } from '@gloam/crypto-wasm';
import { GloamError } from '@gloam/protocol';
import type { PlanReview } from '@gloam/protocol/plan';
import { assetCatalog } from '@gloam/protocol/registry';
import { formatPairing, formatReply, parseRequest, reviewOffline, UNCHECKED } from '@gloam/protocol/signing';
import { isOffline, type VaultContents, walletIn } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { base64 } from '@scure/base';
import type { AskUser } from '../approvals/ask-user.ts';
import { summarize } from '../approvals/summary.ts';
import type { Uses } from '../core.ts';
import type { Movement, Summary } from '../prompts.ts';
import { askToSign } from './ask-to-sign.ts';

export interface OfflineCommands {
  pairingCode(request: { password: string }): Promise<string>;
  /** Asks the user to approve a request, and returns the signed reply. */
  signRequest(request: { message: string }): Promise<string>;
}

function keyIn(contents: VaultContents): FullViewingKey {
  if (!isOffline(contents.node)) throw new GloamError('failed_precondition', 'This Gloam is not an offline signer.');
  return new FullViewingKey({
    inner: Uint8Array.from(base64.decode(walletIn(contents, contents.activeId).fullViewingKey)),
  });
}

function summaryAlone(plan: TransactionPlan, review: PlanReview): Summary {
  const gist = {
    title: 'is asked to sign',
    lines: review.actions,
    facts: [],
    pictures: [],
    tables: [],
    estimates: [],
    quotes: [],
    fees: [review.fee],
  };
  const summary = summarize(plan, { ...review, gist, warnings: [] }, [], []);
  const withoutBalance = (movement: Movement): Movement => ({ ...movement, remark: 'Balance not known' });
  return { ...summary, leaves: summary.leaves.map(withoutBalance), arrives: summary.arrives.map(withoutBalance) };
}

export const offlineCommands = (
  core: Uses<'ownOrigin' | 'clock' | 'keyring' | 'registry'>,
  askUser: AskUser,
): OfflineCommands => ({
  pairingCode: async ({ password }) => formatPairing(keyIn((await core.keyring.confirmPassword(password)).contents)),

  async signRequest({ message }) {
    const contents = await core.keyring.contents();
    const key = keyIn(contents);
    const { plan, denominations, effectHash } = parseRequest(message);
    // An asset's id is the hash of its denomination, so the request cannot misname one.
    const registry = await core.registry.of(plan.transactionParameters?.chainId ?? '');
    const review = await reviewOffline(
      plan,
      parseViewingKey(key),
      assetCatalog({ registry, labels: [] }, denominations).metadataOf,
    );
    if (!equalBytes(effectHash, await effectHashOf(plan, key))) {
      throw new GloamError('invalid_argument', 'This request does not match the plan in it, so it has been altered.');
    }
    await askToSign(core, askUser, summaryAlone(plan, review), UNCHECKED);
    return formatReply(await signPlan(await core.keyring.phrase(contents.activeId), plan));
  },
});
