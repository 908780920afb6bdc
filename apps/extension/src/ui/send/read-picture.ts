import { ifValid } from '@gloam/protocol';

const MAX_BYTES = 20 * 1024 * 1024;
/** A photograph is tried at several sizes, since its grain can hide a code at full size. */
const SIDES = [2400, 1200, 600];

/** The text of the QR code in a picture. */
export async function readPicture(file: Blob): Promise<string> {
  if (file.size > MAX_BYTES) throw new Error('This picture is over 20 MiB.');
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error('This file is not a picture that Gloam can open. Try a PNG or a JPEG.');
  });
  const { default: decodeQr } = await import('qr/decode.js');
  for (const side of SIDES) {
    const scale = Math.min(1, side / Math.max(picture.width, picture.height));
    const width = Math.ceil(picture.width * scale);
    const height = Math.ceil(picture.height * scale);
    const canvas = new OffscreenCanvas(width, height).getContext('2d')!;
    // Without this, a code with a transparent background would be black on black.
    canvas.fillStyle = '#fff';
    canvas.fillRect(0, 0, width, height);
    canvas.drawImage(picture, 0, 0, width, height);
    const text = ifValid(() => decodeQr({ width, height, data: canvas.getImageData(0, 0, width, height).data }));
    if (text) return text;
  }
  throw new Error('Gloam found no QR code in this picture.');
}
