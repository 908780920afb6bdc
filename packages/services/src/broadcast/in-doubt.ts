import { GloamError } from '@gloam/protocol/errors';

/** Gloam has stopped following a transaction that may yet be paid. In gRPC this code means just that. */
export class InDoubt extends GloamError {
  constructor(why: string, options?: ErrorOptions & { code?: 'unauthenticated' }) {
    const advice = 'The transaction may still be included, so check the history before paying again.';
    super(options?.code ?? 'deadline_exceeded', `${why} ${advice}`, options);
  }
}
