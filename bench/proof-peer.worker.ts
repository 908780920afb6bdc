// The unmodified module, driven as Prax drives it: a worker loads the key for its action, then builds the action.
import { type ActionRequest, readProvingKey } from '@gloam/crypto-wasm/proving';
import { loadOfficial } from '@gloam/crypto-wasm';

/** The time leaves out loading. */
export type PeerReply = { action: Uint8Array; provingMs: number } | { error: string };

const loaded = new Set<string>();

async function build({ circuit, plan, actionPlan, fullViewingKey, witness }: ActionRequest): Promise<PeerReply> {
  const [official, key] = await Promise.all([
    loadOfficial(),
    circuit && !loaded.has(circuit) && readProvingKey(circuit),
  ]);
  if (circuit && key) {
    official.load_proving_key(key, circuit);
    loaded.add(circuit);
  }
  const start = performance.now();
  const action = official.build_action(plan, actionPlan, fullViewingKey, witness);
  return { action, provingMs: performance.now() - start };
}

self.onmessage = async ({ data }: MessageEvent<ActionRequest>) =>
  self.postMessage(await build(data).catch((error: unknown) => ({ error: String(error) })));
