// Circle is ending USDC on Noble. Whoever holds it on Penumbra has to act before then, or deal with Circle by hand.

export const NOBLE_USDC = 'transfer/channel-2/uusdc';

const PAUSE_DATE = '2027-01-12';
const DAY_MS = 86_400_000;

/** The notice for holders at `now`, in milliseconds since 1970. Circle announced the day but not the hour. */
export function nobleUsdcNotice(now: number): { title: string; text: string; canWithdraw: boolean } {
  const sinceDayBegan = now - Date.parse(PAUSE_DATE);
  if (sinceDayBegan < DAY_MS) {
    return {
      title: `Circle pauses Noble's USDC ${sinceDayBegan < 0 ? 'on' : 'today,'} ${PAUSE_DATE}`,
      text: 'From then on, USDC.n can be redeemed only by hand, from Circle. Swap it or withdraw it first.',
      canWithdraw: true,
    };
  }
  return {
    title: `Circle's date for pausing Noble's USDC, ${PAUSE_DATE}, has passed`,
    text:
      'USDC.n can now be redeemed only by hand, from Circle, and a withdrawal to Noble may be refused and refunded. ' +
      'It can still be swapped here, perhaps for less than a dollar.',
    canWithdraw: false,
  };
}
