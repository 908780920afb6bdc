import { GloamError } from '../errors.ts';

/** A plan that the chain has moved on from. The same request, planned again, may well succeed. */
export class StalePlan extends GloamError {
  override name = 'StalePlan';
  readonly reason: string;

  constructor(reason: string) {
    super('aborted', `${reason} Plan it again.`);
    this.reason = reason;
  }
}

/** What has gone stale before there is any plan is the request's fault, and planning again would not help. */
export const blameRequest = (error: unknown): unknown =>
  error instanceof StalePlan ? new GloamError('failed_precondition', error.reason) : error;
