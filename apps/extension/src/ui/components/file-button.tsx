import type { ReactNode } from 'react';
import { IS_FIREFOX } from '../../contracts/browser.ts';
import { inToolbar, openInTab } from '../place.ts';

/** A button that asks for a file. The same file can be chosen again. */
export function FileButton({
  accept,
  onFile,
  children,
}: {
  accept?: string;
  onFile: (file: File) => void;
  children: ReactNode;
}): ReactNode {
  // Firefox closes the toolbar's popup as the file picker opens, and the file would be lost.
  if (IS_FIREFOX && inToolbar) {
    return (
      <button type="button" className="quiet" title="Opens in a tab" onClick={() => void openInTab(location.hash)}>
        {children}
      </button>
    );
  }
  return (
    <label className="button quiet file-button">
      {children}
      <input
        type="file"
        className="visually-hidden"
        accept={accept}
        onChange={({ target }) => {
          const [file] = target.files ?? [];
          target.value = '';
          if (file) onFile(file);
        }}
      />
    </label>
  );
}
