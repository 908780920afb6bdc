import { GloamError } from '../errors.ts';

/** A plan that the chain has moved on from. The same request, planned again, may well succeed. */
export class StalePlan extends GloamError {
  override name = 'StalePlan';

  constructor(reason: string) {
    super('aborted', `${reason} Plan it again.`);
  }
}
