import { Code, ConnectError } from '@connectrpc/connect';
import { displayName } from '@gloam/protocol';
import { IbcChannelService, IbcClientService } from '@penumbra-zone/protobuf';
import { type IdentifiedChannel, State } from '@penumbra-zone/protobuf/ibc/core/channel/v1/channel_pb';
import { ClientState } from '@penumbra-zone/protobuf/ibc/lightclients/tendermint/v1/tendermint_pb';
import { Unplug } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Checkbox, Select } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { messageOf } from '../errors.ts';
import { serviceClient } from '../services.ts';
import { useUnlocked } from '../wallet-state.ts';

export interface Channel {
  id: string;
  /** The registry's name for the other chain, or else that chain's name for itself. */
  chain: string;
  /** The same channel's id on the other chain. */
  counterpartyId?: string;
  /** Why the channel is offered only to experts, if it is. */
  doubt?: 'unlisted' | 'expired';
}

export interface Channels {
  all: Channel[];
  /** The switch that adds the channels which the registry does not vouch for. */
  expertSwitch: ReactNode;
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
  return [{ id: channelId, chain, counterpartyId: displayName(counterparty?.channelId ?? ''), doubt: 'unlisted' }];
}

/** The channels that are open, and whose clients are live as far as Penumbra can tell. */
async function readChannels(signal: AbortSignal): Promise<Channel[]> {
  const { channels } = await ibc.channels({}, { signal }).catch((error: unknown) => {
    if (ConnectError.from(error).code === Code.Unimplemented) return { channels: [] };
    throw error;
  });
  const open = channels.filter(({ state, portId }) => state === State.OPEN && portId === 'transfer');
  return (await Promise.all(open.map(channel => ifWorking(channel, signal)))).flat();
}

/**
 * Passes its child the registry's active channels. The node's channels are added for experts, and used on a chain with
 * no registry.
 */
export function WithChannels({ children }: { children: (channels: Channels) => ReactNode }): ReactNode {
  const listed = useUnlocked().registry?.channels;
  const [isExpert, setExpert] = useState(false);
  const query = useRead(['channels'], readChannels, { enabled: isExpert || !listed });
  if (!listed) {
    const none = (
      <Empty icon={Unplug} title="No other chain can be reached">
        This chain has no open IBC channel with a live client.
      </Empty>
    );
    return <Loaded query={query}>{all => (all.length > 0 ? children({ all, expertSwitch: null }) : none)}</Loaded>;
  }

  const active = listed.flatMap(({ id, name, farId, isActive }) =>
    isActive ? { id, chain: name, counterpartyId: farId } : [],
  );
  const others = (query.data ?? [])
    .filter(({ id }) => !active.some(channel => channel.id === id))
    .map((channel): Channel =>
      listed.some(({ id }) => id === channel.id) ? { ...channel, doubt: 'expired' } : channel,
    );
  const expertSwitch = (
    <>
      <Checkbox label="Offer other channels too (for experts)" checked={isExpert} onChange={setExpert} />
      {isExpert && query.error && <Problem>{messageOf(query.error)}</Problem>}
    </>
  );
  return children({ all: [...active, ...(isExpert ? others : [])], expertSwitch });
}

/** The registry does not name every channel's other end. The node knows it. */
export function useCounterpartyId({ id, counterpartyId }: Channel): string | undefined {
  const read = async (signal: AbortSignal) =>
    displayName(
      (await ibc.channel({ portId: 'transfer', channelId: id }, { signal })).channel?.counterparty?.channelId ?? '',
    );
  return useRead(['counterparty id', id], read, { enabled: !counterpartyId }).data ?? counterpartyId;
}

const DOUBTS = {
  unlisted: 'Gloam does not know this channel. Anyone can open one, and give its chain any name.',
  expired: 'This channel has expired. What you send through it will not arrive, and may never come back.',
};

export const ChannelDoubt = ({ channel }: { channel?: Channel }): ReactNode =>
  channel?.doubt && <Notice tone="warn">{DOUBTS[channel.doubt]}</Notice>;

interface ChannelFieldProps {
  label: string;
  channels: Channel[];
  value: Channel | undefined;
  onChange: (id: string) => void;
}

export const ChannelField = ({ channels, value, ...field }: ChannelFieldProps): ReactNode => (
  <Select
    {...field}
    value={value?.id ?? ''}
    options={[
      ...(value ? [] : [{ value: '', label: 'Choose…' }]),
      ...channels.map(({ id, chain, doubt }) => ({
        value: id,
        label: doubt ? `${chain} (${displayName(id)})` : chain,
      })),
    ]}
  />
);
