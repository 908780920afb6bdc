// Chooses each step from what the last one left, so that most steps do something and histories go deep.
import { BROADCAST_LIES, LIES } from './lies.ts';

const STEPS = { least: 30, most: 44 };
const SIGNERS = [
  [62, 'phrase'],
  [22, 'ledger'],
  [12, 'offline'],
  [4, 'threshold'],
];
const OTHER_LIES = Object.keys(LIES).filter(lie => !(lie in BROADCAST_LIES) && !lie.startsWith('delay'));
const INVENTIONS = OTHER_LIES.filter(lie => lie.startsWith('invent'));
const ENDED = ['paid', 'cancelled'];

export const chooseSetup = random => ({ signer: random.weighted(SIGNERS), notes: random.pick([1, 2, 5, 5]) });

export function* chooseSteps(world, random) {
  const { below, chance, pick, weighted } = random;
  const length = STEPS.least + below(STEPS.most - STEPS.least + 1);
  // Each history has only some kinds of trouble, so that those meet each other often.
  const taste = () => pick([0, 1, 3]);
  const mix = {
    lies: pick([0, 1, 2, 3]),
    kills: taste(),
    writes: taste(),
    devices: taste(),
    sites: taste(),
    lists: taste(),
  };
  const lies = [pick(OTHER_LIES), pick(OTHER_LIES), pick(OTHER_LIES)];
  /** The step that first asked for each thing. */
  const meant = [];
  const queued = [];
  let thing = below(35);
  let forms = 0;

  const sometimes = (likelihood, details) => (chance(likelihood) ? details : {});
  const inTabs = () => sometimes(0.2, { tabs: 2 });
  const expiring = () => sometimes(0.15, { expiresIn: 3 + below(8) });
  const siteWay = () => ({
    by: pick(['authorizeAndBuild', 'authorizeAndBuild', 'authorize', 'requestPayment']),
    ...sometimes(0.4, { keeps: true }),
    ...expiring(),
  });

  function somethingNew() {
    const isLedger = world.signer === 'ledger';
    thing++;
    const step = weighted([
      [4, () => ({ do: 'pay', thing, ...inTabs(), ...expiring() })],
      [0.5 + 2 * mix.lists, () => ({ do: 'pay list', thing, rows: 2 + below(isLedger ? 7 : 2), ...inTabs() })],
      [isLedger ? 0 : 1, () => ({ do: 'swap', thing, ...inTabs() })],
      [2 * mix.sites, () => ({ do: 'site asks', thing, ...siteWay() })],
    ])();
    meant.push(step);
    return step;
  }

  function again() {
    const first = chance(0.6) ? meant.at(-1) : pick(meant);
    if (first.do === 'swap') return first;
    if (first.do === 'site asks' && chance(0.8))
      return { ...first, ...siteWay(), ...sometimes(0.3, { samePlan: true }) };
    const typed = first.do === 'site asks' ? { do: 'pay', thing: first.thing } : first;
    return chance(0.25) ? typed : { ...typed, form: ++forms };
  }

  const kill = () => ({
    do: 'kill',
    thread: pick(['wallet', 'engine']),
    ...sometimes(0.8, { after: below(chance(0.5) ? 8 : 30) }),
    ...sometimes(0.3, { withBrowser: true }),
  });
  const failWrites = () => ({ do: 'fail writes', after: below(5), count: pick([1, 1, 2, 6]) });

  /** Each button that a payment offers now, and with less weight, each that it once did. */
  function buttons(payments) {
    return payments.flatMap(payment => {
      const { view, offered } = payment;
      const which = {
        thing: payment.thing,
        payment: payments.filter(each => each.thing === payment.thing).indexOf(payment),
      };
      const button = action => () => ({ do: 'press', action, ...which, ...inTabs() });
      const weights = { sign: 30, retry: 14, cancel: 5, resend: 6, ask: 6, dismiss: 1.5 };
      return [
        ...view.actions.map(action => [weights[action], button(action)]),
        ...[...offered].map(action => [action === 'retry' ? 3 : 0.5, button(action)]),
        [view.actions.includes('sign') ? 3 : 0, button('stop signing')],
      ];
    });
  }

  function choose() {
    const { device, chain } = world;
    const payments = [...world.payments.values()].filter(each => each.device === device && each.view);
    const has = (...statuses) => payments.some(({ view }) => statuses.includes(view.status));
    const open = payments.filter(({ view }) => !ENDED.includes(view.status) && view.status !== 'replaced').length;
    const node = world.node();
    const keeps = [...node.lies].some(lie => lie.includes('keep'));
    const isKept = [...chain.transactions.values()].some(each => each.height === undefined && chain.wouldAccept(each));
    const sites = meant.filter(step => step.do === 'site asks');
    const atSite = name => () => ({ do: name, thing: (chance(0.7) ? sites.at(-1) : pick(sites)).thing });
    const isAsking = !!device.window?.prompt;
    const isProving = has('proving');
    const isAway = device.state?.phase !== 'unlocked';

    /** Trouble that is set just before a click strikes in the middle of what the click starts. */
    const approveIn = trouble => () => {
      queued.push({ do: 'approve' });
      return trouble();
    };
    return weighted([
      [isAsking ? 110 : 0, () => ({ do: 'approve' })],
      [isAsking ? 9 * mix.kills : 0, approveIn(kill)],
      [isAsking ? 5 * mix.writes : 0, approveIn(failWrites)],
      [
        isAsking && node.lies.size === 0 ? 25 * mix.lies : 0,
        approveIn(() => ({ do: 'lie', lie: pick(Object.keys(BROADCAST_LIES)) })),
      ],
      [isAsking ? 3 : 0, () => ({ do: 'deny' })],
      [device.window ? (isAsking ? 2 : 25) : 0, () => ({ do: 'close window' })],
      [isAway ? 20 : 0, () => ({ do: 'unlock' })],

      [isAsking ? 2 : open === 0 ? (meant.length < 2 ? 50 : 14) : 4, somethingNew],
      [meant.length > 0 ? 11 : 0, again],
      [0.3, () => ({ do: 'sweep', form: ++forms })],
      ...buttons(payments),
      [1, () => ({ do: pick(['close tabs', 'resume']) })],
      [sites.length > 0 ? (has('with site', 'in doubt') ? 7 : 1) : 0, atSite('site broadcasts')],
      [sites.length > 0 ? (isProving || has('signing') ? 14 : 1) : 0, atSite('site reloads')],

      [isProving ? 30 : 1, () => ({ do: 'wait', seconds: 3 })],
      [has('sending', 'in block', 'not known') ? 26 : 6, () => ({ do: 'blocks', count: pick([1, 1, 2, 4, 6]) })],
      [
        has('sending', 'with site') && isKept ? (keeps ? 22 : 6) : 1.5,
        () => ({ do: 'sleep', minutes: pick([2, 11, 11, 11, 11, 20, 90]) }),
      ],
      [has('signing') ? 1.5 : 0.1, () => ({ do: 'sleep', minutes: 8 * 24 * 60 })],

      [mix.lies * (isProving || has('sending') ? 4 : 1), () => ({ do: 'lie', lie: pick(lies) })],
      [mix.lies * 0.7, () => ({ do: 'lie', lie: pick(Object.keys(BROADCAST_LIES)) })],
      [keeps && isKept ? 5 : 0, () => ({ do: 'lie', lie: pick(INVENTIONS) })],
      [world.nodes.some(each => each.lies.size > 0) ? (has('in doubt') ? 10 : 4) : 0, () => ({ do: 'turn honest' })],
      [
        isKept ? (has('in doubt', 'not paid') ? 8 : 3) : 0,
        () => ({ do: 'release', ...sometimes(0.4, { newest: true }) }),
      ],
      [mix.lies * (isKept ? 1.2 : 0.4), () => ({ do: 'change node' })],

      [mix.kills * 1.5, kill],
      [mix.kills * (isProving ? 3 : 0.4), () => ({ do: 'close browser' })],
      [mix.writes, failWrites],
      [1.2, () => ({ do: 'lock' })],
      [1.2, () => ({ do: 'rescan' })],
      [
        mix.devices * (chain.landed().length > 0 ? 2.5 : 0.4),
        () => {
          if (meant.length > 0 && chance(0.7)) queued.push(again());
          return { do: 'other device', ...sometimes(0.6, { slowly: pick(['delay blocks', 'delay transactions']) }) };
        },
      ],
    ])();
  }

  for (let made = 0; made < length; made++) yield queued.shift() ?? choose();
}
