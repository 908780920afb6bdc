import { Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Field, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Problem } from '../components/screen.tsx';
import { messageOf } from '../errors.ts';
import { saveBackup } from '../save-backup.ts';

const WORD = 'erase';

/** Erases Gloam after a forgotten password or, with `isDamaged`, when both copies of the vault are damaged. */
export function StartOver({ isDamaged, onBack }: { isDamaged: boolean; onBack: () => void }): ReactNode {
  const [typed, setTyped] = useState('');
  const [problem, setProblem] = useState<string>();
  const save = (): void =>
    void command('exportLockedVault', {}).then(saveBackup, (error: unknown) => setProblem(messageOf(error)));

  async function erase(): Promise<void> {
    if (typed.replace(/["“”]/g, '').trim().toLowerCase() !== WORD) throw new Error(`Type the word "${WORD}" to go on.`);
    await command('startOver', {});
  }

  return (
    <Page title="Start over">
      <Form submit="Erase Gloam" working="Erasing…" danger onSubmit={erase} onBack={onBack}>
        <p>
          {isDamaged ? 'The damaged vault is kept aside, not deleted.' : 'Nobody can reset your password.'} You can
          erase Gloam, and then import your recovery phrases or restore a backup. Your funds stay on the chain.
        </p>
        <Notice tone="warn">
          This removes every wallet, contact and site. A wallet with no phrase on paper and no backup is lost for good.
        </Notice>
        {!isDamaged && (
          <div className="stack tight">
            <button type="button" onClick={save}>
              <Download />
              Save a sealed copy first
            </button>
            <p className="muted small">If the password comes back to you, restore this file as a backup.</p>
            <Problem>{problem}</Problem>
          </div>
        )}
        <Field label={`Type "${WORD}" to confirm`} value={typed} onChange={setTyped} />
      </Form>
    </Page>
  );
}
