import { displayName } from '@gloam/protocol';
import * as Menu from '@radix-ui/react-dropdown-menu';
import { Check, ChevronDown } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Dialog } from '../components/dialog.tsx';
import { Badge } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { messageOf } from '../errors.ts';
import { useUnlocked } from '../wallet-state.ts';

export function Switcher(): ReactNode {
  const { wallet, wallets } = useUnlocked();
  const [problem, setProblem] = useState<string>();
  const choose = (id: string): void => {
    if (id !== wallet.id) command('switchWallet', { id }).catch((error: unknown) => setProblem(messageOf(error)));
  };
  return (
    <Menu.Root modal={false}>
      <Menu.Trigger className="switcher" aria-label={`Switch wallets, now ${displayName(wallet.name)}`}>
        <span className="clip">{displayName(wallet.name)}</span>
        {wallet.viewOnly && <Badge>View only</Badge>}
        <ChevronDown className="muted" />
      </Menu.Trigger>
      <Menu.Portal>
        <Menu.Content className="menu card" align="start" sideOffset={6} collisionPadding={8}>
          <Menu.RadioGroup value={wallet.id} onValueChange={choose}>
            {wallets.map(({ id, name, viewOnly }) => (
              <Menu.RadioItem key={id} className="row" value={id} textValue={name}>
                <span className="grow clip">{displayName(name)}</span>
                {viewOnly && <Badge>View only</Badge>}
                {id === wallet.id && <Check />}
              </Menu.RadioItem>
            ))}
          </Menu.RadioGroup>
          <Menu.Separator />
          <Menu.Item asChild>
            <Link className="row" to="/settings/wallets">
              Add or manage wallets
            </Link>
          </Menu.Item>
        </Menu.Content>
      </Menu.Portal>
      {problem && (
        <Dialog title="Gloam did not switch" onClose={() => setProblem(undefined)}>
          <Problem>{problem}</Problem>
        </Dialog>
      )}
    </Menu.Root>
  );
}
