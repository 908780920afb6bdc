export const openPopups = context => context.pages().filter(page => page.url().includes('/popup.html'));

/** The error of a request that should fail, so that it can be held while its popup is driven. */
export const failureOf = promise =>
  promise.then(
    value => ({ succeededWith: value }),
    error => error,
  );
