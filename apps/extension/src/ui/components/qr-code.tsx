import { hexToBytes } from '@noble/hashes/utils.js';
import encodeQr from 'qr';
import { type ReactNode, useMemo } from 'react';

/** With `isHex`, the code holds the decoded bytes instead of the text. */
export function QrCode({ text, label, isHex }: { text: string; label: string; isHex?: boolean }): ReactNode {
  const rows = useMemo(() => {
    const content = isHex ? ({ encoding: 'byte', textEncoder: hexToBytes } as const) : {};
    return encodeQr(text, 'raw', { ecc: 'low', border: 4, ...content });
  }, [text, isHex]);
  const size = rows.length;
  const squares = rows.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg className="qr" role="img" aria-label={label} viewBox={`0 0 ${size} ${size}`} shapeRendering="crispEdges">
      <path d={squares.join('')} />
    </svg>
  );
}
