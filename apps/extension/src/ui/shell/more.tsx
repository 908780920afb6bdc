import { Maximize2, PanelRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { openInTab, openSidePanel } from '../place.ts';
import { PLACES } from '../places.ts';

export const More = (): ReactNode => (
  <Page title="More">
    <ul className="card list">
      {PLACES.map(
        ({ to, name, icon: Icon, purpose }) =>
          purpose && <Item key={to} to={to} icon={<Icon />} title={name} detail={purpose} />,
      )}
    </ul>
    <ul className="card list">
      <Item icon={<PanelRight />} title="Open in the side panel" onClick={() => void openSidePanel()} />
      <Item icon={<Maximize2 />} title="Open in a tab" onClick={() => void openInTab()} />
    </ul>
  </Page>
);
