import { checkMessageLength, messageIn } from '@gloam/protocol/signing';
import { FileUp, ScanLine } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { FileButton } from '../components/file-button.tsx';
import { Field } from '../components/form.tsx';
import { Reveal } from '../components/reveal.tsx';
import { Problem } from '../components/screen.tsx';
import { messageOf } from '../errors.ts';
import { Camera } from './camera.tsx';

interface MessageInProps {
  label: string;
  /** Shown while `onMessage` runs. */
  working?: string;
  /** What it throws is shown to the user. */
  onMessage: (message: string) => Promise<unknown>;
}

/** Takes a message from another device: pasted, from a file, or by camera. */
export function MessageIn({ label, working = 'Checking…', onMessage }: MessageInProps): ReactNode {
  const [typed, setTyped] = useState('');
  const [doing, setDoing] = useState<'scanning' | 'checking'>();
  const [problem, setProblem] = useState<string>();

  async function take(read: () => string | Promise<string>): Promise<void> {
    setDoing('checking');
    setProblem(undefined);
    try {
      await onMessage(await read());
      setTyped('');
    } catch (error) {
      setProblem(messageOf(error));
    } finally {
      setDoing(undefined);
    }
  }
  const takeFile = (file: File): void =>
    void take(async () => {
      checkMessageLength(file.size);
      return messageIn(new Uint8Array(await file.arrayBuffer()));
    });

  return (
    <fieldset className="message stack tight" disabled={doing === 'checking'}>
      {doing === 'scanning' ? (
        <Camera
          onRead={bytes => void take(() => messageIn(bytes))}
          onProblem={text => {
            setProblem(text);
            setDoing(undefined);
          }}
        />
      ) : (
        <Field
          label={label}
          placeholder="Paste it here"
          className="address"
          rows={2}
          value={typed}
          onChange={setTyped}
        />
      )}
      {problem && (
        <Reveal>
          <Problem>{problem}</Problem>
        </Reveal>
      )}
      <div className="row wrap">
        <button type="button" className="quiet" onClick={() => setDoing(doing ? undefined : 'scanning')}>
          <ScanLine />
          {doing === 'scanning' ? 'Stop' : 'Scan'}
        </button>
        <FileButton onFile={takeFile}>
          <FileUp />
          File
        </FileButton>
        <button type="button" className="primary grow" disabled={!typed.trim()} onClick={() => void take(() => typed)}>
          {doing === 'checking' ? working : 'Read it'}
        </button>
      </div>
    </fieldset>
  );
}
