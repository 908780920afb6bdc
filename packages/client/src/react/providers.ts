import { useEffect, useState } from 'react';
import { PenumbraClient } from '../client.ts';
import type { PenumbraManifest } from '../manifest.ts';

export interface ProviderChoice {
  origin: string;
  manifest: PenumbraManifest;
  /** An object URL of its icon, for an `<img>`. */
  icon: string;
}

/** The page's providers that serve a manifest, or undefined while they are checked. It needs no context. */
export function usePenumbraProviders(): ProviderChoice[] | undefined {
  const [choices, setChoices] = useState<ProviderChoice[]>();
  useEffect(() => {
    let isMounted = true;
    // A provider whose manifest cannot be fetched has not proved its origin, so it is left out.
    const found = Promise.allSettled(
      Object.entries(PenumbraClient.getAllProviderManifests()).map(async ([origin, fetching]) => {
        const manifest = await fetching;
        return { origin, manifest, icon: URL.createObjectURL(manifest.icons[128]) };
      }),
    ).then(results => results.flatMap(result => (result.status === 'fulfilled' ? result.value : [])));
    void found.then(all => {
      if (isMounted) setChoices(all);
    });
    return () => {
      isMounted = false;
      void found.then(all => all.forEach(({ icon }) => URL.revokeObjectURL(icon)));
    };
  }, []);
  return choices;
}
