// The wallet's own screens use the same services as a dapp does.
import type { ServiceType } from '@bufbuild/protobuf';
import { type Client, createClient } from '@connectrpc/connect';
import { marketOn } from '@gloam/protocol/trade';
import { transportOver } from '@gloam/wallet/channel';
import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { command } from './commands.ts';

const transport = transportOver((request, options) => command('callService', request, options));

export const serviceClient = <Service extends ServiceType>(service: Service): Client<Service> =>
  createClient(service, transport);

export const market = marketOn(transport);
export const view = serviceClient(ViewService);
export const custody = serviceClient(CustodyService);
