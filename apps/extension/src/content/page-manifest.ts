// In Firefox the provider is registered under the page's own origin, and clients expect its manifest at that origin
// too.
import icon from '../../public/icons/128.png?inline';
import { description, name, version } from '../../../../manifest.json';

let url: string | undefined;

export function pageManifestUrl(): string {
  const urlOf = (part: BlobPart, type: string): string => URL.createObjectURL(new Blob([part], { type }));
  const png = () => Uint8Array.from(atob(icon.split(',')[1]!), letter => letter.charCodeAt(0));
  url ??= urlOf(
    JSON.stringify({ name, version, description, icons: { 128: urlOf(png(), 'image/png') } }),
    'application/json',
  );
  return url;
}
