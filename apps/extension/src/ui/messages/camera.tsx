import { ifValid, sleep } from '@gloam/protocol';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { messageOf } from '../errors.ts';

const FRAME_MS = 150;
const REFUSALS: Record<string, string> = {
  NotAllowedError: 'The browser was not allowed to use the camera. Allow it for Gloam, or use a file.',
  NotFoundError: 'This computer has no camera. Use a file.',
  NotReadableError: 'Another program is using the camera.',
};

/** Resolves with the bytes of the first QR code that the camera sees. */
async function scan(video: HTMLVideoElement, signal: AbortSignal): Promise<Uint8Array> {
  const { default: decodeQr } = await import('qr/decode.js');
  // A full code is 177 squares wide, and a camera's usual 640 pixels are too few for that.
  const stream = await navigator.mediaDevices.getUserMedia({
    video: { width: { ideal: 1920 }, facingMode: 'environment' },
  });
  try {
    video.srcObject = stream;
    for (;;) {
      await sleep(FRAME_MS, signal);
      const { videoWidth: width, videoHeight: height } = video;
      if (width === 0) continue;
      const canvas = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
      canvas.drawImage(video, 0, 0);
      const textDecoder = (bytes: Uint8Array) => String.fromCharCode(...bytes);
      const text = ifValid(() => decodeQr(canvas.getImageData(0, 0, width, height), { textDecoder }));
      if (text) return Uint8Array.from(text, letter => letter.charCodeAt(0));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

export function Camera(props: {
  onRead: (bytes: Uint8Array) => void;
  onProblem: (problem: string) => void;
}): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const onRead = useEffectEvent(props.onRead);
  const onProblem = useEffectEvent(props.onProblem);
  useEffect(() => {
    const leaving = new AbortController();
    scan(video.current!, leaving.signal).then(
      bytes => onRead(bytes),
      (error: Error) => {
        if (!leaving.signal.aborted) onProblem(REFUSALS[error.name] ?? messageOf(error));
      },
    );
    return () => leaving.abort();
  }, []);
  return <video ref={video} aria-label="Camera" autoPlay muted playsInline />;
}
