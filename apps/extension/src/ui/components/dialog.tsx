import * as Radix from '@radix-ui/react-dialog';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered. */
export const Dialog = ({ title, onClose, children }: DialogProps): ReactNode => (
  <Radix.Root open onOpenChange={onClose}>
    <Radix.Portal>
      <Radix.Overlay className="overlay">
        <Radix.Content className="dialog card stack" aria-describedby={undefined}>
          <div className="row spread">
            <Radix.Title className="dialog-title whole">{title}</Radix.Title>
            <Radix.Close className="icon-button" aria-label="Close">
              <X />
            </Radix.Close>
          </div>
          {children}
        </Radix.Content>
      </Radix.Overlay>
    </Radix.Portal>
  </Radix.Root>
);
