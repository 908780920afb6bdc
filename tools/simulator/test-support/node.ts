// One of the user's nodes: the devnet's own services on the true chain, behind whatever lies it has been told to tell.
import { Code, ConnectError, createContextValues } from '@connectrpc/connect';
import { createNotifier } from '@gloam/protocol';
import { createStateFilter } from '../../../apps/devnet/src/lies.ts';
import { addRoutes } from '../../../apps/devnet/src/rpc/routes.ts';
import { NULLIFIERS } from '../../../apps/devnet/src/state/slots.ts';
import { BROADCAST_LIES, LIES } from './lies.ts';
import { Hangup } from './network.ts';

function methodsOf(devnet) {
  const methods = new Map();
  const router = {
    service(service, implementation) {
      for (const [name, method] of Object.entries(service.methods)) {
        methods.set(`/${service.typeName}/${method.name}`, { ...method, name, serve: implementation[name] });
      }
      return router;
    },
  };
  addRoutes(
    router,
    devnet,
    createStateFilter(() => undefined),
  );
  return methods;
}

/** `onQuestion` is told each nullifier that the node is asked about. */
export function createLyingNode({ url, chain, random, onQuestion }) {
  const methods = methodsOf(chain.node);
  const changed = createNotifier();
  /** What it has said of a block, it says again. */
  const toldBlocks = new Map();
  const active = () => [...node.lies].map(name => LIES[name]);
  let lastServed = Infinity;

  function blockAt(height) {
    const { compact } = chain.node.chain.blocks[height];
    return toldBlocks.get(height) ?? compact;
  }

  async function* blocks({ startHeight, endHeight, keepAlive }) {
    const end = Math.min(chain.height(), Number(endHeight) || Infinity);
    if (startHeight > end + 1) return;
    for (let height = Number(startHeight); keepAlive || height <= end; height++) {
      while (height > Math.min(chain.height(), lastServed)) await changed.next();
      yield { compactBlock: blockAt(height) };
    }
  }

  function listen(name, request) {
    if (name === 'broadcastTxSync') node.given.add(chain.witness(request.params));
    if (name === 'keyValue' && request.key.startsWith(NULLIFIERS))
      onQuestion(node, request.key.slice(NULLIFIERS.length));
  }

  const node = {
    url,
    chain,
    random,
    lies: new Set(),
    /** For each open call, a function that breaks it. */
    connections: new Set(),
    given: new Set(),
    /** The height at which it has shown each transaction that is not there. */
    invented: new Map(),
    kept: () => [...node.given].filter(({ height }) => height === undefined),
    tells: trait => active().some(lie => lie[trait]),

    /** A lie that stalls blocks does so after the height `from`. */
    lie(name, from = chain.height()) {
      if (name in BROADCAST_LIES) for (const other in BROADCAST_LIES) node.lies.delete(other);
      node.lies.add(name);
      if (LIES[name].stallsBlocks) lastServed = Math.min(lastServed, from);
      if (LIES[name].isDown) for (const hangUp of [...node.connections]) hangUp();
    },

    turnHonest() {
      node.lies.clear();
      node.invented.clear();
      toldBlocks.clear();
      lastServed = Infinity;
      changed.notify();
    },

    onBlock() {
      const height = chain.height();
      toldBlocks.set(
        height,
        active().reduce((block, lie) => lie.block?.(block, node) ?? block, blockAt(height)),
      );
      changed.notify();
    },

    async *answer(path, bytes, onOpen) {
      const { name, I, O, serve } = methods.get(path) ?? {};
      if (!serve) throw new ConnectError(`the devnet does not serve ${path}`, Code.Unimplemented);
      const request = I.fromBinary(bytes);
      listen(name, request);
      if (node.tells('isDown')) throw new Hangup();
      const encode = reply => active().reduce((told, lie) => lie.bytes?.(told, node) ?? told, new O(reply).toBinary());

      if (name === 'compactBlockRange') {
        onOpen();
        for await (const reply of blocks(request)) yield encode(reply);
        return;
      }
      const honest = async () => serve(request, { values: createContextValues() });
      const lying = active().reduce(
        (next, lie) => (lie[name] ? async () => lie[name](request, next, node) : next),
        honest,
      );
      const reply = await lying();
      if (reply[Symbol.asyncIterator]) for await (const each of reply) yield encode(each);
      else yield encode(reply);
    },
  };
  return node;
}
