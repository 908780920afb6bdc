// The service worker's end of every site's connection. Nothing that a page sends is trusted: its origin comes from the
// browser, and its permission from `access`, which is checked again for every call.

import { Code, ConnectError, type Transport } from '@connectrpc/connect';
import { GloamError, logError } from '@gloam/protocol';
import { MalformedPayment, SERVICES as services } from '@gloam/services';
import { type ChannelServer, createQuota, postIfOpen, type Quota, serveChannel } from '@gloam/transport';
import type { SiteNews, Wallet } from '@gloam/wallet';
import { typeRegistry as registry } from '@penumbra-zone/protobuf';
import { type Action, ACTIONS, type Ask, type Outcome } from '../contracts/page-events.ts';
import { actionPort, CHANNEL_PORT, type SiteNotice } from '../contracts/site-ports.ts';
import { keepAwake } from '../platform/keep-awake.ts';
import { siteOriginOf } from './site-origin.ts';

const notConnected = () => new ConnectError('This site is not connected to Gloam.', Code.PermissionDenied);
const guarded = (transport: Transport, admit: () => Promise<void>): Transport => ({
  async unary(service, method, signal, ...rest) {
    await admit();
    signal?.throwIfAborted();
    return transport.unary(service, method, signal, ...rest);
  },
  async stream(service, method, signal, ...rest) {
    await admit();
    signal?.throwIfAborted();
    return transport.stream(service, method, signal, ...rest);
  },
});

function outcomeOf(answer: boolean | string | undefined): Outcome {
  if (!answer) return { status: 'Denied' };
  return { status: 'Done', result: answer === true ? undefined : answer };
}

/** Whatever the wallet refuses on purpose looks like the user's own refusal. */
function outcomeOfError(error: unknown): Outcome {
  if (error instanceof MalformedPayment) return { status: 'Invalid', message: error.message };
  if (error instanceof GloamError) return { status: error.code === 'deadline_exceeded' ? 'NotHandled' : 'Denied' };
  logError("A site's request met an unexpected error", error);
  return { status: 'NotHandled' };
}

/** Notifies only the site's own tabs. In any other tab, the notice would reveal which sites the user has visited. */
const notifyTabs = async (origin: string, news: SiteNews[]) => {
  for (const { id, url } of await chrome.tabs.query({})) {
    if (id === undefined || !url?.startsWith(`${origin}/`)) continue;
    // A tab that is loading or discarded has no bridge, and nothing to end.
    chrome.tabs.sendMessage<SiteNotice>(id, { origin, news }, { frameId: 0 }).catch(() => undefined);
  }
};

/** Call this synchronously as the service worker starts, or Chrome drops the connection that woke it. */
export const serveSites = (wallet: Wallet): void => {
  const access = wallet.siteAccess;
  const channels = new Map<ChannelServer, string>();
  // A quota outlives its ports, or a site could renew it by reconnecting.
  const quotas = new Map<string, Quota>();

  const openChannel = (port: chrome.runtime.Port, origin: string) => {
    const admit = async () => {
      if (await access.isApproved(origin)) return;
      close(server);
      throw notConnected();
    };
    const quota = quotas.get(origin) ?? createQuota();
    quotas.set(origin, quota);
    const server = serveChannel(port, {
      transport: guarded(wallet.servicesFor(origin), admit),
      services,
      registry,
      quota,
    });
    channels.set(server, origin);
    port.onDisconnect.addListener(() => channels.delete(server));
  };

  const close = (server: ChannelServer) => {
    channels.delete(server);
    server.close(notConnected());
  };

  const perform = async ({ action, payment }: Ask, origin: string, signal: AbortSignal) => {
    if (action === 'address') return access.address(origin, signal);
    if (action === 'payment') return access.payment(origin, signal, payment);
    if (action === 'connect') return (await access.request(origin, signal)) && access.connectionMark(origin);
    if (action === 'check') return access.connectionMark(origin);
    const approved = await access.isApproved(origin);
    // A site that the user blocked must not be able to clear its own record.
    if (approved) await access.revoke(origin);
    return true;
  };

  const answerOnce = (port: chrome.runtime.Port, action: Action, origin: string) => {
    const withdrawn = new AbortController();
    port.onDisconnect.addListener(() => withdrawn.abort());
    port.onMessage.addListener(function onAsk(ask: Partial<Ask> | null) {
      port.onMessage.removeListener(onAsk);
      const allowSleep = keepAwake();
      void perform({ action, payment: ask?.payment }, origin, withdrawn.signal)
        .then(outcomeOf, outcomeOfError)
        .then(outcome => postIfOpen(port, outcome))
        .finally(allowSleep);
    });
  };

  chrome.runtime.onConnect.addListener(port => {
    const action = ACTIONS.find(candidate => port.name === actionPort(candidate));
    if (!action && port.name !== CHANNEL_PORT) return;
    // Chrome logs an error, unless it is read, for each page that enters the back/forward cache.
    port.onDisconnect.addListener(() => void chrome.runtime.lastError);
    const origin = siteOriginOf(port.sender);
    if (origin === undefined) port.disconnect();
    else if (action) answerOnce(port, action, origin);
    else openChannel(port, origin);
  });

  access.onNews((site, news) => {
    for (const [server, origin] of channels) if (origin === site && news.includes('ended')) close(server);
    void notifyTabs(site, news);
  });
};
