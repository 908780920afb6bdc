import type { ReactNode } from 'react';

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
