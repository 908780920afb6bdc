import type { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { Rejection } from '../rejection.ts';
import type { ActionHandler } from './handler.ts';
import { outputHandler } from './output.ts';
import { spendHandler } from './spend.ts';

/** Throws a `Rejection` for an action that is malformed, or of a kind that the devnet does not run. */
export function handlerFor({ action }: Action): ActionHandler {
  switch (action.case) {
    case 'spend':
      return spendHandler(action.value);
    case 'output':
      return outputHandler(action.value);
    case undefined:
      throw new Rejection('missing action content');
    default:
      throw new Rejection(`the devnet does not run the ${action.case} action; use a real node for it`);
  }
}
