// Anyone may deposit. Spends and outputs occur only in the transaction of a proposal that passed.
import { checkAddress } from '@gloam/crypto-wasm';
import type { Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type {
  CommunityPoolDeposit,
  CommunityPoolOutput,
  CommunityPoolSpend,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { mintNote } from '../core/notes.ts';
import { assetMessage, commitInClear } from '../core/assets.ts';
import { readValue } from '../core/balance.ts';
import type { ActionHandler } from '../core/handler.ts';
import { present } from '../core/fields.ts';
import { rejecting } from '../core/rejection.ts';
import { changePoolBalance } from './balances.ts';

function transferHandler(value: Value | undefined, intoPool: 1n | -1n): ActionHandler {
  const { asset, amount } = readValue(present(value, 'missing value'));
  return {
    balanceCommitment: commitInClear([{ asset, amount: -intoPool * amount }]),
    execute: state => changePoolBalance(state, asset, intoPool * amount),
  };
}

export const poolDepositHandler = ({ value }: CommunityPoolDeposit): ActionHandler => transferHandler(value, 1n);

export const poolSpendHandler = ({ value }: CommunityPoolSpend): ActionHandler => transferHandler(value, -1n);

export function poolOutputHandler(output: CommunityPoolOutput): ActionHandler {
  const { asset, amount } = readValue(present(output.value, 'missing value'));
  const address = rejecting('malformed address', () => checkAddress(output.address));
  output.address = address;
  const note = { address: address.inner, assetId: assetMessage(asset).inner, amount };
  return {
    balanceCommitment: commitInClear([{ asset, amount: -amount }]),
    execute: state => mintNote(state, note, { case: 'communityPoolOutput', value: {} }),
  };
}
