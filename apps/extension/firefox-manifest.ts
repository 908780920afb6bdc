// Firefox's manifest, from Chrome's.
import chrome from '../../manifest.json' with { type: 'json' };

const { manifest_version, name, version, description, icons, action, options_page, content_scripts } = chrome;

/** No resource is open to web pages, since its URL would hold the origin that is random for each user. */
export const firefoxManifest = {
  manifest_version,
  name,
  version,
  description,
  icons,
  action,
  options_page,
  content_scripts,
  browser_specific_settings: {
    gecko: {
      id: '{6f1c2b7e-3d54-4a8f-9c0e-5b7a91d2e463}',
      strict_min_version: '143.0',
      // Mozilla counts a transaction that is sent to the user's node, or shown to a connected site, as financial data.
      data_collection_permissions: { required: ['financialAndPaymentInfo'] },
    },
  },
  background: { scripts: ['src/background/event-page.ts'], type: 'module' },
  sidebar_action: {
    default_panel: 'page.html',
    default_title: name,
    default_icon: icons['32'],
    open_at_install: false,
  },
  permissions: [
    ...chrome.permissions.filter(permission => !['offscreen', 'sidePanel'].includes(permission)),
    'declarativeNetRequestWithHostAccess',
  ],
  optional_permissions: chrome.optional_permissions,
  host_permissions: chrome.host_permissions,
  content_security_policy: chrome.content_security_policy,
  // A Firefox that never remembers history would forget the vault, which is in IndexedDB. This keeps Gloam off there.
  incognito: 'not_allowed',
};
