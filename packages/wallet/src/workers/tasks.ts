// What the pool's workers can do. Each kind of code loads on first use, so that scanning does not wait for the prover's.
import type { PROOF_TASKS, ProofTaskName } from '@gloam/crypto-wasm/proof-tasks';
import type { ViewingKey } from '@gloam/crypto-wasm';

type Signatures = typeof PROOF_TASKS & {
  trialDecrypt: (input: { key: ViewingKey; records: Uint8Array }) => number[];
};

export type TaskName = keyof Signatures;
export type TaskInput<Name extends TaskName> = Parameters<Signatures[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Signatures[Name]>>;

export type TaskMessage =
  | { readonly name: 'trialDecrypt'; readonly input: TaskInput<'trialDecrypt'> }
  | { readonly name: ProofTaskName; readonly input: unknown };

export type ReplyMessage = { readonly output: unknown } | { readonly error: string };

async function perform({ name, input }: TaskMessage): Promise<unknown> {
  if (name === 'trialDecrypt') {
    return (await import('@gloam/crypto-wasm/trial-decrypt')).trialDecrypt(input.key, input.records);
  }
  return (await import('@gloam/crypto-wasm/proof-tasks')).PROOF_TASKS[name](input as never);
}

/** A worker's one reply to a task. The official module throws strings as well as errors. */
export const replyTo = (task: TaskMessage): Promise<ReplyMessage> =>
  perform(task).then(
    output => ({ output }),
    (error: unknown) => ({ error: error instanceof Error ? error.message : String(error) }),
  );
