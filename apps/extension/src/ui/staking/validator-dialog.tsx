import { getIdentityKey, getValidator } from '@gloam/client/getters';
import { displayText, STAKING_TOKEN, toAmount, typeAmount, unbondedAmount } from '@gloam/protocol';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { ReactNode } from 'react';
import { Dialog } from '../components/dialog.tsx';
import { Choice, Form } from '../components/form.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { NodeLearns } from '../components/notice.tsx';
import { Loaded } from '../components/states.tsx';
import { keyOf, show } from '../data/assets.ts';
import { useDraft } from '../data/drafts.tsx';
import { type Funds, useFundsQuery } from '../data/funds.ts';
import { validatorNameOf } from '../data/stake.ts';
import { useDurationOf } from '../data/time.ts';
import { useUnbondingDelay } from '../data/unbonding.ts';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { KeepForFees } from '../fields/keep-for-fees.tsx';
import { useProveAhead } from '../fields/use-prove-ahead.ts';
import { type PlannerRequest, requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import type { Validator } from './validators.ts';

const MOVES = [
  { value: 'Delegate', label: 'Delegate' },
  { value: 'Undelegate', label: 'Undelegate' },
] as const;

interface ValidatorDialogProps {
  validator: Validator;
  onClose: () => void;
}

function StakeForm({
  validator: { account, info, amount: tokens, asset },
  funds,
  onClose,
}: ValidatorDialogProps & { funds: Funds }): ReactNode {
  const durationOf = useDurationOf();
  const delay = useUnbondingDelay();
  // Rewards can move the rate after Max is clicked, and it must still mean all.
  const draft = useDraft(`stake ${account} ${keyOf(asset)}`, {
    move: 'Delegate',
    typed: '',
    typedByMax: '',
  });
  const { typed, typedByMax } = draft.values;
  const move = tokens > 0n ? draft.values.move : 'Delegate';
  const submit = useSubmitDraft(draft);
  useProveAhead(account, STAKING_TOKEN, move === 'Delegate' ? typed : '');
  const rateData = info.rateData!;
  const staked = unbondedAmount(rateData, tokens);

  function request(amount: bigint): PlannerRequest {
    if (move === 'Delegate') return { delegations: [{ amount: toAmount(amount), rateData }] };
    if (amount > staked && typed !== typedByMax) throw new Error(`Only ${show(staked)} is staked with this validator.`);
    // The user thinks in UM, and the chain in delegation tokens. Rounding up gives no less than was asked for.
    const part = typed === typedByMax ? tokens : (tokens * amount + staked - 1n) / staked;
    return { undelegations: [{ value: { amount: toAmount(part), assetId: asset.penumbraAssetId }, rateData }] };
  }

  async function review(): Promise<void> {
    const asked = request(positiveAmount(typed, STAKING_TOKEN));
    if (await submit(move, [requestOrder(account, asked)])) onClose();
  }

  function max(): void {
    const most = typeAmount(move === 'Undelegate' ? staked : funds.most, STAKING_TOKEN);
    draft.change({ typed: most, typedByMax: move === 'Undelegate' ? most : '' });
  }

  const isAdding = move === 'Delegate';
  return (
    <Form submit="Review" working="Planning…" onSubmit={review}>
      {tokens > 0n && <Choice label="What to do" options={MOVES} {...draft.bind('move')} />}
      <AmountField
        label={`Amount to ${move.toLowerCase()}`}
        asset={STAKING_TOKEN}
        hint={isAdding ? undefined : `${show(staked)} staked`}
        funds={isAdding ? funds : undefined}
        onMax={max}
        {...draft.bind('typed')}
      />
      {isAdding && (
        <KeepForFees account={account} asset={STAKING_TOKEN} funds={funds} comesBack {...draft.bind('typed')} />
      )}
      <p className="muted small">
        Stake takes up to {delay === undefined ? 'the unbonding period' : durationOf(delay)} to come back, and can be
        slashed until then. The amount and the validator become public.
      </p>
      <NodeLearns>which validator you chose when you press Review</NodeLearns>
    </Form>
  );
}

export function ValidatorDialog(props: ValidatorDialogProps): ReactNode {
  const { validator, onClose } = props;
  const funds = useFundsQuery();
  const { website, description } = getValidator(validator.info);
  return (
    <Dialog title={validatorNameOf(validator)} onClose={onClose}>
      <Facts>
        <Fact name="State">{validator.state}</Fact>
        <Fact name="Commission">{validator.commission}</Fact>
        <Fact name="Voting power">{validator.share}</Fact>
      </Facts>
      <details>
        <summary>Details</summary>
        <p className="address">{bech32mIdentityKey(getIdentityKey(validator.info))}</p>
        <p className="memo small">{displayText(`${website}\n${description}`)}</p>
      </details>
      {!useUnlocked().wallet.viewOnly && (
        <Loaded query={funds}>
          {fundsOf => <StakeForm {...props} funds={fundsOf(validator.account, STAKING_TOKEN)} />}
        </Loaded>
      )}
    </Dialog>
  );
}
