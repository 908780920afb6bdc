import { GloamError, isUnnamed, parseTypedAmount, readingsOf, showShort } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { Field } from '../components/form.tsx';
import { quantity, show, unitLabelOf } from '../data/assets.ts';
import type { Funds } from '../data/funds.ts';
import { useUnlocked } from '../wallet-state.ts';
import { useCheck } from './use-check.ts';

export function positiveAmount(typed: string, asset: Metadata): bigint {
  const amount = parseTypedAmount(typed, asset);
  if (amount === 0n) throw new GloamError('invalid_argument', 'Enter an amount above zero.');
  return amount;
}

interface AmountFieldProps {
  label?: string;
  asset: Metadata;
  value: string;
  onChange: (typed: string) => void;
  funds?: Funds;
  hint?: string;
  onMax?: () => void;
}

export function AmountField({ label = 'Amount', asset, funds, hint, onMax, ...field }: AmountFieldProps): ReactNode {
  const problem = useCheck(field.value, typed => parseTypedAmount(typed, asset));
  const isHidden = useUnlocked().hidesBalances;
  const shown = isHidden ? undefined : funds;
  const remarks = [
    hint ?? (shown && `${show(shown.available, asset)} available`),
    funds &&
      funds.held > 0n &&
      `${shown ? showShort(quantity(shown.held, asset)) : 'Some is'} held by a waiting payment`,
  ];
  const readings = problem ? readingsOf(field.value) : undefined;
  const max = onMax && (
    <button type="button" className="quiet" onClick={onMax}>
      Max
    </button>
  );
  return (
    <div className="stack tight">
      <Field
        problem={problem}
        {...field}
        label={isUnnamed(asset) ? `${label}, in base units` : label}
        inputMode="decimal"
        placeholder={`0 ${unitLabelOf(asset)}`}
        hint={remarks.filter(Boolean).join('. ') || undefined}
        tools={max}
      />
      {readings && (
        <div className="actions">
          {readings.map(reading => (
            <button key={reading} type="button" className="quiet" onClick={() => field.onChange(reading)}>
              I mean {reading}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
