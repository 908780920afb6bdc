import { ExternalLink } from 'lucide-react';
import { type ComponentProps, type ReactNode, useState } from 'react';
import { useLocation } from 'react-router-dom';
import { Field, Form } from '../components/form.tsx';
import { messageOf } from '../errors.ts';
import { inToolbar } from '../place.ts';

type PasswordFormProps = Pick<ComponentProps<typeof Form>, 'submit' | 'danger'> & {
  onSubmit: (password: string) => Promise<void>;
  children?: ReactNode;
};

/** A form for an action that needs the password again. */
export function PasswordForm({ onSubmit, children, ...form }: PasswordFormProps): ReactNode {
  const [password, setPassword] = useState('');
  return (
    <Form {...form} working="Checking…" onSubmit={() => onSubmit(password).then(() => setPassword(''))}>
      {children}
      <Field label="Your password" type="password" autoFocus value={password} onChange={setPassword} />
    </Form>
  );
}

/** For buttons outside a form: runs a command, and keeps what went wrong. */
export function useAttempt(): [problem: string | undefined, attempt: (work: Promise<unknown>) => void] {
  const [problem, setProblem] = useState<string>();
  const attempt = (work: Promise<unknown>): void => {
    setProblem(undefined);
    work.catch((error: unknown) => setProblem(messageOf(error)));
  };
  return [problem, attempt];
}

/** The toolbar's popup closes when the user looks elsewhere or picks a file, so there this offers a tab instead. */
export function InTab({ children }: { children: ReactNode }): ReactNode {
  const { pathname } = useLocation();
  if (!inToolbar) return children;
  return (
    <>
      <p className="muted">This window closes when you click elsewhere, and you would have to start again.</p>
      <a className="button primary" href={`/page.html#${pathname}`} target="_blank">
        <ExternalLink />
        Continue in a tab
      </a>
    </>
  );
}
