import { hexToBytes } from '@noble/hashes/utils.js';
import { type ReactNode, useMemo } from 'react';
import { encode } from 'uqr';

/** With `isHex`, the code has the bytes that the text spells. */
export function QrCode({ text, label, isHex }: { text: string; label: string; isHex?: boolean }): ReactNode {
  const { size, data } = useMemo(
    () => encode(isHex ? [...hexToBytes(text)] : text, { ecc: 'L', border: 4 }),
    [text, isHex],
  );
  const squares = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg className="qr" role="img" aria-label={label} viewBox={`0 0 ${size} ${size}`} shapeRendering="crispEdges">
      <path d={squares.join('')} />
    </svg>
  );
}
