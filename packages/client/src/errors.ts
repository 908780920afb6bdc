/** The `cause` of an error with which a provider refuses a request. */
export enum PenumbraRequestFailure {
  Denied = 'Denied',
  NeedsLogin = 'NeedsLogin',
  BadResponse = 'BadResponse',
  NotHandled = 'NotHandled',
}

export class PenumbraNotInstalledError extends Error {
  override name = 'PenumbraNotInstalledError';
  constructor(message = 'No Penumbra provider was found. Install a wallet, then reload.', options?: ErrorOptions) {
    super(message, options);
  }
}

export class PenumbraProviderNotAvailableError extends Error {
  override name = 'PenumbraProviderNotAvailableError';
  constructor(origin?: string, options?: ErrorOptions) {
    const message = origin
      ? `The Penumbra provider ${origin} is not available. Turn it on or choose another, then reload.`
      : 'No Penumbra provider is chosen. Pass the origin of one to attach() or connect().';
    super(message, options);
  }
}

export class PenumbraProviderNotConnectedError extends Error {
  override name = 'PenumbraProviderNotConnectedError';
  constructor(origin?: string, options?: ErrorOptions) {
    super(`The Penumbra provider ${origin} is not connected. Await connect() first.`, options);
  }
}

/** For providers to throw. A client passes on a provider's own error, so test its `cause` and not its class. */
export class PenumbraProviderRequestError extends Error {
  override name = 'PenumbraProviderRequestError';
  constructor(origin?: string, options?: ErrorOptions & { cause: PenumbraRequestFailure }) {
    super(`The Penumbra provider ${origin} did not approve the request.`, options);
  }
}
