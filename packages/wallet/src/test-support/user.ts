// An approver whose windows a test reads and answers.
export function createUser() {
  const shown = [];
  const waiting = [];
  const open = new Set();
  const show = prompt => (waiting.length > 0 ? waiting.shift()(prompt) : shown.push(prompt));

  const user = {
    opened: 0,
    open,
    /** The next prompt, with `answer`, `window` and `requester` beside its own fields. */
    next: () => (shown.length > 0 ? Promise.resolve(shown.shift()) : new Promise(resolve => waiting.push(resolve))),
    async decide(decision, more = {}) {
      const prompt = await user.next();
      prompt.answer({ decision, ...more });
      return prompt;
    },
    approve: more => user.decide('approve', more),
    /** From now on. `last` is the latest prompt. */
    async approveAll(more) {
      for (;;) user.last = await user.approve(more);
    },

    approver: {
      async open() {
        const closing = new AbortController();
        const told = {};
        const window = {
          closed: closing.signal,
          send: message => Object.assign(told, message),
          ask: prompt =>
            new Promise(answer => {
              if (closing.signal.aborted) return answer({ decision: 'deny' });
              closing.signal.addEventListener('abort', () => answer({ decision: 'deny' }));
              show({ ...JSON.parse(JSON.stringify(prompt)), requester: told.requester, answer, window });
            }),
          close: () => {
            open.delete(window);
            closing.abort();
          },
        };
        user.opened++;
        open.add(window);
        return window;
      },
    },
  };
  return user;
}
