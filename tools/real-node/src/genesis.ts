import type { JsonObject, JsonValue } from '@bufbuild/protobuf';

const isObject = (value: JsonValue | undefined): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** CometBFT's genesis document around Penumbra's genesis content, whose first validators get `consensusKeys`. */
export const cometBftGenesis = (content: JsonValue, consensusKeys: string[], time: Date): JsonObject => {
  if (!isObject(content) || typeof content.chainId !== 'string' || content.chainId === '') {
    throw new Error('The genesis has no chainId. It must be a GenesisContent message in protobuf JSON.');
  }
  const stakeContent = isObject(content.stakeContent) ? content.stakeContent : {};
  const validators = (Array.isArray(stakeContent.validators) ? stakeContent.validators : []).map((validator, at) => {
    const consensusKey = consensusKeys[at];
    return consensusKey && isObject(validator) ? { ...validator, consensusKey } : validator;
  });
  if (!isObject(validators[0])) {
    throw new Error('The genesis has no validator in stakeContent.validators, so nothing could sign its blocks.');
  }

  return {
    genesis_time: time.toISOString(),
    chain_id: content.chainId,
    initial_height: '0',
    consensus_params: {
      block: { max_bytes: '1048576', max_gas: '-1' },
      evidence: { max_age_num_blocks: '130000', max_age_duration: '650000000000000', max_bytes: '30720' },
      validator: { pub_key_types: ['ed25519'] },
      version: { app: '0' },
    },
    // The application supplies the validator set, from the stake in its own genesis.
    validators: [],
    app_state: {
      genesisContent: {
        ...content,
        stakeContent: { ...stakeContent, validators },
      },
    },
  };
};
