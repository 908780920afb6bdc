// The process in which histories run. It answers each job with a result.
import '@gloam/crypto-wasm/test-support/relaxed-simd';
import './globals.ts';
import { endHistory } from './ending.ts';
import { chooseSetup, chooseSteps } from './generate.ts';
import { perform } from './perform.ts';
import { createRandom } from './random.ts';
import { STEPS } from './steps.ts';
import { currentThread } from './threads.ts';
import { createWorld } from './world.ts';

let world;

// The wallet logs the errors that it goes on from.
console.error = console.warn = error => world?.log.push(`    logged: ${error?.message ?? error}`);

function onUncaught(error) {
  if (!currentThread().isDead) world.fail('uncaught error', error?.stack ?? String(error));
}
process.on('unhandledRejection', onUncaught);
process.on('uncaughtException', onUncaught);

async function run({ name, history }) {
  const began = process.cpuUsage();
  const random = name && createRandom(name);
  const { steps: given, ...setup } = history ?? chooseSetup(random);
  const unknown = given?.find(step => !Object.hasOwn(STEPS, step.do));
  if (unknown) throw new Error(`There is no step "${unknown.do}". There are: ${Object.keys(STEPS).join(', ')}.`);
  world = await createWorld(setup);
  const steps = [];
  try {
    for (const step of given ?? chooseSteps(world, random)) {
      steps.push(step);
      await perform(world, step);
      if (world.failure) break;
    }
    world.log.push('The ending:');
    if (!world.failure) await endHistory(world);
  } catch (error) {
    world.fail('uncaught error', error.stack);
  }
  const { failure, reached, log, chain } = world;
  for (const device of world.devices) device.close();
  world.count(`signer: ${setup.signer}`);
  const landed = chain.landed().map(({ id }) => id);
  const { user, system } = process.cpuUsage(began);
  return { history: { ...setup, steps }, failure, reached, log, landed, cpuSeconds: (user + system) / 1e6 };
}

process.on('message', async job => {
  // A history that waits for what can never come then ends the process, and does not hang.
  process.channel.unref();
  process.send(
    await run(job).then(
      result => ({ result }),
      error => ({ error: error.message }),
    ),
  );
  process.channel.ref();
});
process.on('disconnect', () => process.exit());
process.send({ isReady: true });
