import { Check, Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const [last, setLast] = useState<{ text: string; worked: boolean }>();
  const worked = last?.text === text ? last.worked : undefined;
  // The button itself shows a failure.
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => setLast({ text, worked: true }),
      () => setLast({ text, worked: false }),
    );
  const outcome = worked ? 'Copied' : 'The browser refused to copy it';
  return (
    <button type="button" aria-live="polite" onClick={copy} onBlur={() => setLast(undefined)}>
      {worked ? <Check /> : <Copy />}
      {worked === undefined ? label : outcome}
    </button>
  );
}
