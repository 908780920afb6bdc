// The wallet's own screens use the same services as a dapp does.
import { createClient } from '@connectrpc/connect';
import { createPortTransport } from '@gloam/transport/client';
import { CustodyService, typeRegistry, ViewService } from '@penumbra-zone/protobuf';
import { SERVICES_PORT } from '../messages.ts';
import { REPEATABLE } from '../repeatable.ts';

const transport = createPortTransport({
  openPort: () => chrome.runtime.connect({ name: SERVICES_PORT }),
  registry: typeRegistry,
  repeatable: REPEATABLE,
});

export const view = createClient(ViewService, transport);
export const custody = createClient(CustodyService, transport);
