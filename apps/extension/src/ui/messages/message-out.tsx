import { utf8ToBytes } from '@noble/hashes/utils.js';
import { Download, QrCode as QrIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { CopyButton } from '../components/copy.tsx';
import { download } from '../components/download.ts';
import { Notice } from '../components/notice.tsx';
import { QrCode } from '../components/qr-code.tsx';

/** The most that one code holds. */
const QR_BYTES = 2953;

interface MessageOutProps {
  /** The kind of message, such as "request". */
  name: string;
  text: string;
  isHex?: boolean;
  /** Whether the code is shown at once. */
  startsAsCode?: boolean;
}

/** A message for another device, by QR code, copy or file. */
export function MessageOut({ name, text, isHex, startsAsCode = false }: MessageOutProps): ReactNode {
  const [isCode, setCode] = useState(startsAsCode);
  const fits = (isHex ? text.length / 2 : utf8ToBytes(text).length) <= QR_BYTES;
  return (
    <div className="message stack tight" role="group" aria-label={`The ${name}`}>
      {isCode && fits && <QrCode text={text} isHex={isHex} label={`QR code of the ${name}`} />}
      {isCode && !fits && <Notice>This {name} is too long for a QR code. Use a file.</Notice>}
      <div className="row wrap">
        <CopyButton text={text} label="Copy" />
        <button
          type="button"
          onClick={() => download(`gloam-${name.replaceAll(' ', '-')}.txt`, `${text}\n`, 'text/plain')}
        >
          <Download />
          Save
        </button>
        {!isCode && (
          <button type="button" onClick={() => setCode(true)}>
            <QrIcon />
            QR code
          </button>
        )}
      </div>
    </div>
  );
}
