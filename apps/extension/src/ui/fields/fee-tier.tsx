import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { ReactNode } from 'react';
import { Choice } from '../components/form.tsx';

const TIERS = [
  { value: FeeTier_Tier.LOW, label: 'Low' },
  { value: FeeTier_Tier.MEDIUM, label: 'Medium' },
  { value: FeeTier_Tier.HIGH, label: 'High' },
];

export const FeeTierField = (field: { value: FeeTier_Tier; onChange: (tier: FeeTier_Tier) => void }): ReactNode => (
  <Choice label="Fee" options={TIERS} {...field} />
);
