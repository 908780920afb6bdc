export { approveAndSign } from './custody/authorize.ts';
export {
  describeSitePayment,
  likelyPayer,
  MalformedPayment,
  parseSitePayment,
  type SitePayment,
  planPayment,
  withFundsFor,
} from './custody/payment.ts';
export { FULL_GRANT, type Grant } from './grants/grant.ts';
export { ruleOf } from './grants/rules.ts';
export { readHistory } from './history/feed.ts';
export { keepEntries } from './history/keep-entries.ts';
export type { Host, Question } from './host.ts';
export { decodeEvent, encodeEvent, type OutsideEvent } from './payments/events.ts';
export { paymentName } from './payments/name.ts';
export { newPayment } from './payments/next.ts';
export { AlreadyPaying } from './payments/once.ts';
export { isPaid, mayBePaid, type RowState, rowsToPay } from './payments/rows.ts';
export { findByKey } from './payments/snapshot.ts';
export { isCancellation, isInDoubt } from './payments/stages.ts';
export type { PaymentAction, PaymentStatus, PaymentView } from './payments/view.ts';
export { type Assessment, assessPlan } from './plan/assess.ts';
export { chainOf } from './plan/chain.ts';
export { checkFor } from './plan/check.ts';
export { availableIn, type Funds, fundsOf } from './plan/funds.ts';
export { certainRowStates, partsFor, paymentOfList, planPart, statesOfRows } from './plan/list.ts';
export { planFor } from './plan/plan.ts';
export { prepareSpends, withPreparedSpends } from './plan/prepared.ts';
export type { Purpose } from './plan/repeats.ts';
export { planCancellation, planSweep } from './plan/sweep.ts';
export { type BookReader, createBookReader } from './portfolio/open-book.ts';
export { readOpenOrders } from './portfolio/open-orders.ts';
export { type Total, totalOf, type Valuation } from './portfolio/total.ts';
export { readTransfers, type Transfer } from './portfolio/transfers.ts';
export { type Fill, fillsOf, type ValuedOrders, valueOrders } from './portfolio/valued-orders.ts';
export { createServices, SERVICES } from './router.ts';
export type { WalletCall } from './state/call.ts';
export { changes } from './state/changes.ts';
export { readPortfolio } from './state/portfolio.ts';
export { unitValuerOf } from './state/unit.ts';
export { openWallet, type OpenWallet, type Proved, type WalletEngine } from './state/wallet.ts';
export { createClaims } from './transactions/claims.ts';
export { InDoubt } from './transactions/in-doubt.ts';
export { type News, watchNews } from './transactions/news.ts';
export { createPaymentOwner } from './transactions/owner.ts';
export { errorOf, type Problem, problemOf } from './transactions/problem.ts';
export type { ProofProgress } from './transactions/proof-jobs.ts';
export { shareProofs } from './transactions/proofs.ts';
export { type Proposal, propose, type Signed } from './transactions/proposal.ts';
export type { Prover } from './transactions/prove-ahead.ts';
export { repairScan } from './transactions/repair.ts';
export { watchUnverified } from './transactions/unverified.ts';
export { readPayment, requireAction, shownPayments } from './transactions/views.ts';
export { untilBuilt, untilInBlock, untilTaken } from './transactions/watch.ts';
export { freshAddress } from './view/addresses.ts';
