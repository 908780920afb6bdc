import type { ViewingSource } from '../viewing.ts';
import type { Keyring } from './keyring.ts';
import type { Session } from './session.ts';

/** A `ViewingSource` backed by the session. */
export const viewingInSession = ({ keyring, session }: { keyring: Keyring; session: Session }): ViewingSource => ({
  read: () => session.viewing(),
  onChange: listener => void session.onChange('viewing', listener),
  switchNode: (viewing, nodeUrl) =>
    keyring.exclusively(async () => {
      const now = await session.viewing();
      if (!now || JSON.stringify(now.nodes) !== JSON.stringify(viewing.nodes)) return;
      await session.set({ viewing: { ...now, nodeUrl } });
    }),
});
