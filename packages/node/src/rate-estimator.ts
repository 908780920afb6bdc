// Estimates a node's rate limit. Nodes do not publish theirs, so it is found from their refusals, much as TCP's CUBIC
// (RFC 9438) finds a link's capacity: the rate drops a little, climbs back to where it was refused, stays near that for
// a while, and then probes higher. Staying matters, because each refusal can cost a pause of a second or more.

export interface RateEstimator {
  /** The least time between two requests, in milliseconds. */
  interval(now: number): number;
  /** `hasWaited` is whether the limit delayed the request. Only delayed requests show that the rate is safe. */
  accepted(now: number, hasWaited: boolean): void;
  refused(now: number): void;
}

/** In requests a second. */
const MIN_RATE = 0.5;
const MIN_INITIAL_RATE = 4;
/** The rate is multiplied by this after a refusal. */
const DECREASE_FACTOR = 0.85;
/** How long it takes, at full use, to return to the rate that was refused. */
const RETURN_SECONDS = 15;
/** While no limit is known, the rate grows by this factor each second. */
const SEARCH_GROWTH = 1.4;
/** With fewer acceptances than this between two refusals, the rate is far too high. */
const MIN_ACCEPTANCES = 2;
/** A limit that has not been hit for this long may be gone. */
const FORGET_MS = 600_000;

export function createRateEstimator(): RateEstimator {
  let rate = Infinity;
  /** The rate that was last refused, if that was near the limit. Undefined while searching for the limit. */
  let ceiling: number | undefined;
  let busySeconds = 0;
  let acceptances = 0;
  let refusedAt = -Infinity;
  /** When the requests of the last second were accepted. */
  let recent: number[] = [];
  const lastSecond = (now: number): number[] => recent.filter(at => at > now - 1000);

  return {
    interval(now) {
      if (now - refusedAt > FORGET_MS) {
        rate = Infinity;
        ceiling = undefined;
      }
      return 1000 / rate;
    },
    accepted(now, hasWaited) {
      acceptances++;
      if (rate === Infinity) {
        recent = lastSecond(now);
        recent.push(now);
        return;
      }
      if (!hasWaited) return;
      busySeconds += 1 / rate;
      if (ceiling === undefined) rate *= SEARCH_GROWTH ** (1 / rate);
      else rate = ceiling * (1 + (1 - DECREASE_FACTOR) * (busySeconds / RETURN_SECONDS - 1) ** 3);
    },
    refused(now) {
      if (rate === Infinity) rate = Math.max(MIN_INITIAL_RATE, DECREASE_FACTOR * lastSecond(now).length);
      else if (acceptances < MIN_ACCEPTANCES) {
        rate = rate * DECREASE_FACTOR ** 2;
        ceiling = undefined;
      } else {
        ceiling = rate;
        rate *= DECREASE_FACTOR;
      }
      rate = Math.max(rate, MIN_RATE);
      busySeconds = 0;
      acceptances = 0;
      refusedAt = now;
    },
  };
}
