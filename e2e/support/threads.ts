// Runs code in the wallet's service worker and engine, which Playwright loses after a restart or never sees.
import { EventEmitter } from 'node:events';
import { expect } from '@playwright/test';

/** A DevTools session with a target, carried by the session that attached to it. */
function nested(parent, sessionId) {
  const session = new EventEmitter();
  const waiting = new Map();
  let lastId = 0;
  const onMessage = event => {
    if (event.sessionId !== sessionId) return;
    const { id, result, error, method, params } = JSON.parse(event.message);
    if (method) session.emit(method, params);
    else if (error) waiting.get(id)?.reject(new Error(error.message));
    else waiting.get(id)?.resolve(result);
  };
  const onDetached = event => event.sessionId === sessionId && end();
  function end() {
    parent.off('Target.receivedMessageFromTarget', onMessage).off('Target.detachedFromTarget', onDetached);
    waiting.forEach(({ reject }) => reject(new Error('The thread is gone.')));
    session.emit('end');
  }
  parent.on('Target.receivedMessageFromTarget', onMessage).on('Target.detachedFromTarget', onDetached);
  if (parent.isNested) parent.on('end', end);
  return Object.assign(session, {
    isNested: true,
    send: (method, params = {}) =>
      new Promise((resolve, reject) => {
        waiting.set(++lastId, { resolve, reject });
        const message = JSON.stringify({ id: lastId, method, params });
        parent.send('Target.sendMessageToTarget', { sessionId, message }).catch(reject);
      }),
    detach: () => parent.send('Target.detachFromTarget', { sessionId }).catch(() => undefined),
  });
}

export async function watchThreads(context) {
  const root = await context.browser().newBrowserCDPSession();

  async function attach(isWanted) {
    const target = (await root.send('Target.getTargets')).targetInfos.find(isWanted);
    if (!target) throw new Error('The thread is not running.');
    return nested(root, (await root.send('Target.attachToTarget', { targetId: target.targetId })).sessionId);
  }

  const finders = {
    async 'service worker'() {
      const session = await attach(({ type, url }) => type === 'service_worker' && url.startsWith('chrome-extension:'));
      return { session, detach: session.detach };
    },
    async engine() {
      const page = await attach(({ url }) => url.endsWith('/offscreen.html'));
      let session;
      page.on('Target.attachedToTarget', ({ sessionId }) => (session = nested(page, sessionId)));
      await page.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: false });
      return { session, detach: page.detach };
    },
  };

  return {
    /** Calls `work` with these JSON arguments in the `engine` or the `service worker`, once that is running. */
    async evaluate(thread, work, ...args) {
      let found;
      await expect(async () => {
        await found?.detach();
        found = await finders[thread]();
        const isUp = thread === 'engine' ? 'Boolean(self.onmessage)' : 'chrome.runtime.onConnect.hasListeners()';
        expect((await found.session.send('Runtime.evaluate', { expression: isUp })).result.value).toBe(true);
      }).toPass({ intervals: [100], timeout: 60_000 });
      try {
        const expression = `(${work})(...${JSON.stringify(args)})`;
        const reply = await found.session.send('Runtime.evaluate', { expression, returnByValue: true });
        if (reply.exceptionDetails) throw new Error(reply.result.description);
        return reply.result.value;
      } finally {
        await found.detach();
      }
    },

    /** Ends the browser at once, with no chance to write anything. */
    async killBrowser() {
      const { processInfo } = await root.send('SystemInfo.getProcessInfo');
      const closed = context.waitForEvent('close');
      for (const { id } of processInfo.toSorted((a, b) => (b.type === 'browser') - (a.type === 'browser'))) {
        try {
          process.kill(id, 'SIGKILL');
        } catch {
          // It went with its parent.
        }
      }
      await closed;
    },
  };
}
