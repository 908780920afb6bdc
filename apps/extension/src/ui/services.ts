// The wallet's own screens use the same services as a dapp does.
import type { ServiceType } from '@bufbuild/protobuf';
import { type Client, createClient } from '@connectrpc/connect';
import { marketOn } from '@gloam/protocol/trade';
import { createPortTransport } from '@gloam/transport';
import { CustodyService, typeRegistry, ViewService } from '@penumbra-zone/protobuf';
import { SERVICES_PORT } from '../contracts/messages.ts';
import { REPEATABLE } from '../contracts/repeatable.ts';

const transport = createPortTransport({
  openPort: () => chrome.runtime.connect({ name: SERVICES_PORT }),
  registry: typeRegistry,
  repeatable: REPEATABLE,
});

export const serviceClient = <Service extends ServiceType>(service: Service): Client<Service> =>
  createClient(service, transport);

export const market = marketOn(transport);
export const view = serviceClient(ViewService);
export const custody = serviceClient(CustodyService);
