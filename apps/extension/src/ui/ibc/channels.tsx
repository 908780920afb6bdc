import { Code, ConnectError } from '@connectrpc/connect';
import { displayName } from '@gloam/protocol/display-text';
import { IbcChannelService, IbcClientService } from '@penumbra-zone/protobuf';
import { type IdentifiedChannel, State } from '@penumbra-zone/protobuf/ibc/core/channel/v1/channel_pb';
import { ClientState } from '@penumbra-zone/protobuf/ibc/lightclients/tendermint/v1/tendermint_pb';
import { Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { Select } from '../components/form.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { serviceClient } from '../services.ts';

export interface Channel {
  id: string;
  /** The other chain's name for itself. Anyone can open a channel from a chain of any name. */
  chain: string;
  /** The same channel's id on the other chain. */
  farId: string;
}

const ibc = serviceClient(IbcChannelService);

async function ifWorking(
  { channelId, portId, counterparty }: IdentifiedChannel,
  signal: AbortSignal,
): Promise<Channel[]> {
  const { clientId, clientState } =
    (await ibc.channelClientState({ channelId, portId }, { signal })).identifiedClientState ?? {};
  const { status } = await serviceClient(IbcClientService).clientStatus({ clientId }, { signal });
  if (status !== 'Active' || !clientState) return [];
  const chain = displayName(ClientState.fromBinary(clientState.value).chainId);
  return [{ id: channelId, chain, farId: displayName(counterparty?.channelId ?? '') }];
}

async function readChannels(signal: AbortSignal): Promise<Channel[]> {
  const { channels } = await ibc.channels({}, { signal }).catch((error: unknown) => {
    if (ConnectError.from(error).code === Code.Unimplemented) return { channels: [] };
    throw error;
  });
  const open = channels.filter(({ state, portId }) => state === State.OPEN && portId === 'transfer');
  return (await Promise.all(open.map(channel => ifWorking(channel, signal)))).flat();
}

/** Gives its child the channels that are open and whose clients are live, if there are any. */
export const WithChannels = ({ children }: { children: (channels: Channel[]) => ReactNode }): ReactNode => (
  <Loaded query={useRead(['channels'], readChannels)}>
    {channels =>
      channels.length > 0 ? (
        children(channels)
      ) : (
        <Empty icon={Unplug} title="No other chain can be reached">
          This chain has no open IBC channel with a live client.
        </Empty>
      )
    }
  </Loaded>
);

interface ChannelFieldProps {
  label: string;
  channels: Channel[];
  value: Channel;
  onChange: (id: string) => void;
}

export const ChannelField = ({ channels, value, ...field }: ChannelFieldProps): ReactNode => (
  <Select
    {...field}
    value={value.id}
    options={channels.map(({ id, chain }) => ({ value: id, label: `${chain} (${displayName(id)})` }))}
  />
);
