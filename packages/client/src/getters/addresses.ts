import type { AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { createGetter } from './create-getter.ts';

export const getAddress = createGetter((view?: AddressView) => view?.addressView.value?.address);

/** Only the wallet's own addresses have one. */
export const getAddressIndex = createGetter((view?: AddressView) =>
  view?.addressView.case === 'decoded' ? view.addressView.value.index : undefined,
);

/** The number of the account that one of the wallet's own addresses belongs to. */
export const getAccount = createGetter((view?: AddressView) => getAddressIndex.optional()(view)?.account);
