import { GloamError } from '../errors.ts';

/** A plan that a change in the chain's state has invalidated. Planning the same request again may well succeed. */
export class StalePlan extends GloamError {
  override name = 'StalePlan';
  readonly explanation: string;

  constructor(explanation: string) {
    super('aborted', `${explanation} Plan it again.`);
    this.explanation = explanation;
  }
}

/**
 * Converts a `StalePlan` thrown during planning into an ordinary error. At that stage the request itself is out of
 * date, so planning again would not help.
 */
export const asRequestError = (error: unknown): unknown =>
  error instanceof StalePlan ? new GloamError('failed_precondition', error.explanation) : error;
