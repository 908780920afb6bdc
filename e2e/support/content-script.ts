import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';

/** Gives a function that runs another in the world of the wallet's content script, as a broken bridge would. */
export async function contentScriptOf(page) {
  const session = await page.context().newCDPSession(page);
  const worlds = [];
  session.on('Runtime.executionContextCreated', ({ context }) => worlds.push(context));
  await session.send('Runtime.enable');
  const { frameTree } = await session.send('Page.getFrameTree');
  const { id } = worlds.find(
    ({ origin, auxData }) => origin === EXTENSION_ORIGIN && auxData.frameId === frameTree.frame.id,
  );
  return async (action, argument) => {
    const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
      contextId: id,
      expression: `(${action})(${JSON.stringify(argument)})`,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  };
}
