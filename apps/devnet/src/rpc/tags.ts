import type { JsonValue, Message, PartialMessage } from '@bufbuild/protobuf';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { typeRegistry } from '@penumbra-zone/protobuf';
import { EventProposalSubmit } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { Tag } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { base64 } from '@scure/base';

const sortedEntries = (object: object): [string, unknown][] =>
  Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1));

const sortKeys = (_: string, value: JsonValue): unknown =>
  value && typeof value === 'object' && !Array.isArray(value) ? Object.fromEntries(sortedEntries(value)) : value;

/**
 * The real node encodes an `Any` as `{ typeUrl, value }`, whereas protobuf JSON expands the message inside. Only
 * `EventProposalSubmit` contains one.
 */
function jsonOf(event: Message): object {
  const payload = event instanceof EventProposalSubmit ? event.submit?.proposal?.payload : undefined;
  const plan = payload?.case === 'communityPoolSpend' ? payload.value.transactionPlan : undefined;
  return JSON.parse(event.toJsonString({ typeRegistry }), (key, json: JsonValue) =>
    plan && key === 'transactionPlan' ? { typeUrl: plan.typeUrl, value: base64.encode(plan.value) } : json,
  ) as object;
}

/** Each field of an event becomes one tag. Its value is protobuf JSON, with the keys sorted at every depth. */
export const tagsOf = (event: Message): PartialMessage<Tag>[] =>
  sortedEntries(jsonOf(event)).map(([key, value]) => ({
    key: utf8ToBytes(key),
    value: utf8ToBytes(JSON.stringify(value, sortKeys)),
  }));
