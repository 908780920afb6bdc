/**
 * A site's requests that are sent again if the service worker dies under them. A transaction can be paid only once however
 * often it is broadcast, whereas a caller that is told of a failure may well pay a second time.
 */
export const REPEATABLE = ['penumbra.view.v1.BroadcastTransactionRequest'];
