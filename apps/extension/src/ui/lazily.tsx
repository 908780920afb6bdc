import { type ComponentType, type ReactNode, useEffect, useState } from 'react';

/**
 * A component whose code is loaded when it is first shown, so that the toolbar's popup starts with only Home's code.
 * React's own `lazy` would delay it by 300 ms.
 */
export function lazily(load: () => Promise<ComponentType>): ComponentType {
  let loaded: { Component: ComponentType } | undefined;
  return function Lazy(): ReactNode {
    const [shown, setShown] = useState(loaded);
    useEffect(() => {
      if (shown) return;
      void load().then(Component => {
        loaded = { Component };
        setShown(loaded);
      });
    }, [shown]);
    return shown && <shown.Component />;
  };
}
