// What is stored without a seal, because it is needed while the wallet is locked: the node.

export interface NodeSetting {
  url: string;
  chainId: string;
}

interface Settings {
  node?: NodeSetting;
}

export const chosenNode = async (): Promise<NodeSetting | undefined> =>
  (await chrome.storage.local.get<Settings>('node')).node;

export const chooseNode = (node: NodeSetting): Promise<void> => chrome.storage.local.set<Settings>({ node });

/** Calls back when one node replaces another. Returns a function that stops it. */
export function onNodeChange(listener: () => void): () => void {
  const filter = ({ node }: Record<string, chrome.storage.StorageChange>): void => void (node?.oldValue && listener());
  chrome.storage.local.onChanged.addListener(filter);
  return () => chrome.storage.local.onChanged.removeListener(filter);
}
