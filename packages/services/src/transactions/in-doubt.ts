import { GloamError } from '@gloam/protocol';

/** Gloam has stopped following a transaction that may still be paid. In gRPC, `deadline_exceeded` means just that. */
export class InDoubt extends GloamError {
  constructor(why: string, options?: ErrorOptions) {
    const advice = 'The transaction may still be included, so look at Gloam before paying again.';
    super('deadline_exceeded', `${why} ${advice}`, options);
  }
}

export const GAVE_UP = 'Ten minutes on, Gloam has not seen it in any block, and has stopped sending it.';
