// Just enough of a wallet to put a request through the wallet's own planner, against the real node.
import { addressIndexOf, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { draftActions, planTransaction } from '@gloam/protocol/plan';
import { createNodeClient } from '@gloam/node';
import { chainOf } from '@gloam/services';
import { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { proveAndSign } from '../../relayer/prove.ts';
import { scanChain } from '../../relayer/scan.ts';
import { heightOf } from '../../relayer/submit.ts';

export async function walletOn(url, { phrase }) {
  const node = createNodeClient(url);
  const key = parseViewingKey(await fullViewingKeyOf(phrase));
  const holdings = () => scanChain(node, key);

  /** A transaction for a planner request, and for `actions` that go in as they are. */
  async function build(fields, { actions = [], swaps = [] } = {}) {
    const { notes, tree } = await holdings();
    const [{ appParameters }, height] = await Promise.all([node.app.appParameters({}), heightOf(node)]);
    const context = {
      key,
      height,
      swaps,
      appParameters,
      chainId: appParameters.chainId,
      notes: notes.map(
        found => new SpendableNoteRecord({ ...found, addressIndex: addressIndexOf(key, found.note.address) }),
      ),
      metadataOf: () => undefined,
      gasPrices: appParameters.feeParams.fixedGasPrices,
      altGasPrices: appParameters.feeParams.fixedAltGasPrices,
      fmdParameters: new FmdParameters(),
      chain: chainOf({ wallet: { node }, signal: new AbortController().signal }, height),
    };
    const request = new TransactionPlannerRequest(fields);
    const drafts = await draftActions(request, [], context);
    return proveAndSign(phrase, planTransaction(request, context, [...drafts, ...actions]), tree);
  }

  return { holdings, build };
}
