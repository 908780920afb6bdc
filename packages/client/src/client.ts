import type { ServiceType } from '@bufbuild/protobuf';
import { createClient, type Client, type Transport } from '@connectrpc/connect';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { createChannelTransport, type TransportOptions } from './channel-transport.ts';
import { PenumbraProviderNotConnectedError } from './errors.ts';
import { fetchManifest, type PenumbraManifest } from './manifest.ts';
import { assertProvider, findProvider, providerRecord, type PenumbraProvider } from './provider.ts';
import { isPenumbraStateEvent, PenumbraState, type PenumbraEventDetail } from './state.ts';

export interface PenumbraClientOptions {
  transportOptions: TransportOptions;
}

type StateDetail = PenumbraEventDetail<'penumbrastate'>;

interface Attachment {
  origin: string;
  provider: PenumbraProvider;
  confirming?: Promise<PenumbraManifest>;
  manifest?: PenumbraManifest;
}

interface Connection {
  port: Promise<MessagePort>;
  transport: Transport;
  services: Map<ServiceType, unknown>;
}

/** Finds Penumbra providers, connects to one, and gives clients of its services. */
export class PenumbraClient {
  static readonly defaultOptions: PenumbraClientOptions = { transportOptions: { jsonOptions } };

  /** The page's providers, by origin. */
  static getProviders(): Record<string, PenumbraProvider> {
    return providerRecord() ?? {};
  }

  /** Fetches each provider's manifest. A provider that cannot prove its origin has a rejected promise. */
  static getAllProviderManifests(): Record<string, Promise<PenumbraManifest>> {
    return Object.fromEntries(Object.keys(providerRecord() ?? {}).map(origin => [origin, fetchManifest(origin)]));
  }

  /** The name that `@penumbra-zone/client` has for `getAllProviderManifests`. */
  static getProviderManifests(): Record<string, Promise<PenumbraManifest>> {
    return PenumbraClient.getAllProviderManifests();
  }

  static getProviderManifest(origin: string): Promise<PenumbraManifest> | undefined {
    return findProvider(origin) && fetchManifest(origin);
  }

  static isProviderConnected(origin: string): boolean | undefined {
    return findProvider(origin)?.isConnected();
  }

  static getProviderState(origin: string): PenumbraState | undefined {
    return findProvider(origin)?.state();
  }

  readonly #firstOrigin: string | undefined;
  readonly #options: PenumbraClientOptions;
  readonly #listeners = new Set<(detail: StateDetail) => void>();
  #attachment: Attachment | undefined;
  #connection: Connection | undefined;

  /** Attaches at once if it is given an origin. It never throws: `connect` reports a provider that is missing. */
  constructor(origin?: string, options = PenumbraClient.defaultOptions) {
    this.#firstOrigin = origin;
    this.#options = options;
    if (!origin) return;
    // `connect` attaches again, and rejects if that still fails.
    this.attach(origin).catch(() => undefined);
  }

  /** Binds this client to one provider permanently, and checks its manifest. It asks the user nothing. */
  async attach(origin: string): Promise<PenumbraManifest> {
    this.#attachment ??= { origin, provider: assertProvider(origin) };
    const attachment = this.#attachment;
    if (attachment.origin !== origin) {
      throw new Error(`This client is already attached to ${attachment.origin}. Create another for ${origin}.`);
    }
    attachment.confirming ??= this.#confirm(attachment);
    return attachment.confirming;
  }

  /** Asks for a connection, unless there is one. A refusal has a `PenumbraRequestFailure` as its `cause`. */
  async connect(origin = this.origin ?? this.#firstOrigin): Promise<void> {
    await this.attach(origin ?? '');
    await this.#connect().port;
  }

  /** Revokes the site's approval. */
  async disconnect(): Promise<void> {
    this.#connection = undefined;
    await this.provider?.disconnect();
  }

  /** A client of one of the provider's services. Throws unless the provider is connected. */
  service<Service extends ServiceType>(service: Service): Client<Service> {
    if (!assertProvider(this.origin).isConnected()) throw new PenumbraProviderNotConnectedError(this.origin);
    const { services, transport } = this.#connect();
    if (!services.has(service)) services.set(service, createClient(service, transport));
    return services.get(service) as Client<Service>;
  }

  /** Calls `listener` when this client attaches, and at each change of state, until the signal aborts. */
  onConnectionStateChange(listener: (detail: StateDetail) => void, removeListener?: AbortSignal): void {
    const remove = () => void this.#listeners.delete(listener);
    if (removeListener?.aborted) return remove();
    this.#listeners.add(listener);
    removeListener?.addEventListener('abort', remove);
  }

  get origin(): string | undefined {
    return this.#attachment?.origin;
  }

  get provider(): PenumbraProvider | undefined {
    return this.#attachment?.provider;
  }

  /** Present once `attach` or `connect` has resolved. */
  get manifest(): PenumbraManifest | undefined {
    return this.#attachment?.manifest;
  }

  get connected(): boolean | undefined {
    return this.provider?.isConnected();
  }

  get state(): PenumbraState | undefined {
    return this.provider?.state();
  }

  get port(): Promise<MessagePort> | undefined {
    return this.#connection?.port;
  }

  get transport(): Transport | undefined {
    return this.#connection?.transport;
  }

  async #confirm(attachment: Attachment): Promise<PenumbraManifest> {
    const { origin, provider } = attachment;
    try {
      attachment.manifest = await fetchManifest(origin);
    } catch (error) {
      delete attachment.confirming;
      throw error;
    }
    provider.addEventListener('penumbrastate', (event: unknown) => {
      if (!isPenumbraStateEvent(event, origin)) return;
      if (event.detail.state === PenumbraState.Disconnected) this.#connection = undefined;
      this.#announce(event.detail);
    });
    this.#announce({ origin, state: provider.state() });
    return attachment.manifest;
  }

  /** Each listener is a microtask of its own, so one that throws stops neither the others nor this client. */
  #announce(detail: StateDetail): void {
    for (const listener of this.#listeners)
      queueMicrotask(() => {
        if (this.#listeners.has(listener)) listener(detail);
      });
  }

  #connect(): Connection {
    if (this.#connection) return this.#connection;
    const provider = assertProvider(this.origin);
    const port = this.attach(this.origin ?? '').then(() => provider.connect());
    const forget = () => {
      if (this.#connection?.port === port) this.#connection = undefined;
    };
    // A provider posts `false` when it closes the port.
    const forgetIfClosed = ({ data }: MessageEvent<unknown>) => {
      if (data === false) forget();
    };
    // If the port fails to open, `connect` and each call get the error.
    port.then(opened => opened.addEventListener('message', forgetIfClosed), forget);
    const transport = createChannelTransport(port, this.#options.transportOptions);
    this.#connection = { port, transport, services: new Map() };
    return this.#connection;
  }
}

export const createPenumbraClient = (origin?: string, options?: Partial<PenumbraClientOptions>): PenumbraClient =>
  new PenumbraClient(origin, { ...PenumbraClient.defaultOptions, ...options });
