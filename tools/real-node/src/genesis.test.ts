import { describe, expect, it } from 'vitest';
import { cometBftGenesis } from './genesis.ts';

const contentWith = (firstKey: string) => ({
  chainId: 'test-1',
  stakeContent: {
    stakeParams: { unbondingDelay: '41' },
    validators: [
      { name: 'first', consensusKey: firstKey },
      { name: 'second', consensusKey: 'theirs' },
    ],
  },
  sctContent: { sctParams: { epochDuration: '20' } },
});

describe('cometBftGenesis', () => {
  it("replaces the first validator's consensus key and nothing else, in a copy", () => {
    const content = contentWith('placeholder');
    const document = cometBftGenesis(content, ['fresh'], new Date(0));
    expect(document.app_state).toEqual({ genesisContent: contentWith('fresh') });
    expect(document.chain_id).toBe('test-1');
    expect(content).toEqual(contentWith('placeholder'));
  });

  it('names what is missing from content that cannot start a chain', () => {
    expect(() => cometBftGenesis([], ['fresh'], new Date(0))).toThrow('no chainId');
    expect(() => cometBftGenesis({ chainId: 'test-1' }, ['fresh'], new Date(0))).toThrow('no validator');
  });
});
