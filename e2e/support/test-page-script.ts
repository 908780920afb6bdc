// The script of the test page: the published client and the protobuf services, with JSON in and out.
import { MethodKind } from '@bufbuild/protobuf';
import * as library from '@penumbra-zone/client';
import * as protobuf from '@penumbra-zone/protobuf';

const client = library.createPenumbraClient();
const { jsonOptions } = protobuf;

/** Starts a call. Its responses, one for a unary method, are read with `next`. */
function start(serviceName, methodName, json = {}, options = {}) {
  const service = protobuf[serviceName];
  const method = service?.methods[methodName];
  if (!method) throw new Error(`There is no method ${serviceName}.${methodName}.`);
  const controller = new AbortController();
  const call = { cancel: () => controller.abort() };
  const result = client.service(service)[methodName](method.I.fromJson(json, { typeRegistry: protobuf.typeRegistry }), {
    ...options,
    signal: controller.signal,
    onHeader: header => (call.header = Object.fromEntries(header)),
  });
  call.isStream = method.kind !== MethodKind.Unary;
  if (!call.isStream) result.catch(() => undefined);
  const responses = (async function* () {
    for await (const message of call.isStream ? result : [result]) yield message.toJson(jsonOptions);
  })();
  // A stream sends nothing until it is read.
  let upcoming = responses.next();
  upcoming.catch(() => undefined);
  call.next = async () => {
    const { value } = await (upcoming ?? responses.next()).finally(() => (upcoming = undefined));
    return value;
  };
  return call;
}

/** The response of a unary method, or all the responses of a stream. */
async function call(...args) {
  const started = start(...args);
  if (!started.isStream) return started.next();
  const all = [];
  for (let response; (response = await started.next());) all.push(response);
  return all;
}

Object.assign(window, { penumbra: { library, protobuf, client, start, call } });
