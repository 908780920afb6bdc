import type { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { poolDepositHandler, poolOutputHandler, poolSpendHandler } from '../../community-pool/actions.ts';
import {
  positionCloseHandler,
  positionOpenHandler,
  positionWithdrawHandler,
  swapClaimHandler,
  swapHandler,
} from '../../dex/index.ts';
import {
  proposalDepositClaimHandler,
  proposalSubmitHandler,
  proposalWithdrawHandler,
} from '../../governance/proposal-actions.ts';
import { delegatorVoteHandler, validatorVoteHandler } from '../../governance/vote-actions.ts';
import { validatorDefinitionHandler } from '../../stake/definition.ts';
import { delegateHandler, undelegateClaimHandler, undelegateHandler } from '../../stake/delegation-actions.ts';
import { Rejection } from '../../core/rejection.ts';
import type { ActionHandler } from '../../core/handler.ts';
import { outputHandler } from './output.ts';
import { spendHandler } from './spend.ts';

/** Throws a `Rejection` for an action that is malformed, or of a kind that the devnet does not run. */
export function handlerFor({ action }: Action): ActionHandler {
  switch (action.case) {
    case 'spend':
      return spendHandler(action.value);
    case 'output':
      return outputHandler(action.value);
    case 'swap':
      return swapHandler(action.value);
    case 'swapClaim':
      return swapClaimHandler(action.value);
    case 'positionOpen':
      return positionOpenHandler(action.value);
    case 'positionClose':
      return positionCloseHandler(action.value);
    case 'positionWithdraw':
      return positionWithdrawHandler(action.value);
    case 'delegate':
      return delegateHandler(action.value);
    case 'undelegate':
      return undelegateHandler(action.value);
    case 'undelegateClaim':
      return undelegateClaimHandler(action.value);
    case 'validatorDefinition':
      return validatorDefinitionHandler(action.value);
    case 'validatorVote':
      return validatorVoteHandler(action.value);
    case 'delegatorVote':
      return delegatorVoteHandler(action.value);
    case 'proposalSubmit':
      return proposalSubmitHandler(action.value);
    case 'proposalWithdraw':
      return proposalWithdrawHandler(action.value);
    case 'proposalDepositClaim':
      return proposalDepositClaimHandler(action.value);
    case 'communityPoolDeposit':
      return poolDepositHandler(action.value);
    case 'communityPoolSpend':
      return poolSpendHandler(action.value);
    case 'communityPoolOutput':
      return poolOutputHandler(action.value);
    case undefined:
      throw new Rejection('missing action content');
    default:
      throw new Rejection(`the devnet does not run the ${action.case} action; use a real node for it`);
  }
}
