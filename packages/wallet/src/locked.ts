import { GloamError } from '@gloam/protocol';

export class Locked extends GloamError {
  constructor() {
    super('unauthenticated', 'Gloam is locked. Unlock it from the toolbar and try again.');
  }
}

/** For `promise.catch`. Being locked is no failure, so this passes only other errors to `log`. */
export const unlessLocked =
  (log: (error: unknown) => void) =>
  (error: unknown): undefined => {
    if (!(error instanceof Locked)) log(error);
  };
