/**
 * Firefox puts the extension's origin in each request, and that is random for each user, so a node could follow them
 * from one network to the next. This takes it out. The rule is kept, so it holds from the first request of later starts.
 */
export function hideOriginFromNodes(): Promise<void> {
  const rule: chrome.declarativeNetRequest.Rule = {
    id: 1,
    condition: { initiatorDomains: [location.host] },
    action: { type: 'modifyHeaders', requestHeaders: [{ header: 'origin', operation: 'remove' }] },
  };
  return chrome.declarativeNetRequest.updateDynamicRules({ removeRuleIds: [rule.id], addRules: [rule] });
}
