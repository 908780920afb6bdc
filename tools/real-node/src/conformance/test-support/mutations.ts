// Generates corruptions of every field of a transaction, so that fields with no named tampering are tested too.
import { Message } from '@bufbuild/protobuf';

const BYTES = {
  empty: () => new Uint8Array(),
  'a byte short': bytes => bytes.slice(1),
  'a byte long': bytes => Uint8Array.of(...bytes, 0),
  'all zeros': bytes => new Uint8Array(bytes.length),
  'all ones': bytes => new Uint8Array(bytes.length).fill(0xff),
};

function* changesTo(value, path) {
  if (value instanceof Uint8Array) {
    if (value.length > 0) for (const [name, change] of Object.entries(BYTES)) yield { path, name, change };
  } else if (Array.isArray(value)) {
    // A spend and an output show every kind of action. Of other lists, the first element does.
    const sample = value.slice(0, path.at(-1) === 'actions' ? 2 : 1);
    for (const [index, element] of sample.entries()) yield* changesWithin(element, [...path, index]);
  } else if (value instanceof Message) {
    if (path.at(-1) !== 'value') yield { path, name: 'absent', change: () => undefined };
    yield* changesWithin(value, path);
  } else if (value?.case) {
    yield* changesTo(value.value, [...path, 'value']);
  }
}

function* changesWithin(message, path) {
  for (const [key, value] of Object.entries(message)) yield* changesTo(value, [...path, key]);
}

/** Copies of a kit's transaction, each with one field spoilt, and signed again as far as that can still be done. */
export function* mutationsOf(transaction, kit) {
  for (const { path, name, change } of changesWithin(transaction, [])) {
    const copy = transaction.clone();
    const parent = path.slice(0, -1).reduce((value, key) => value[key], copy);
    parent[path.at(-1)] = change(parent[path.at(-1)]);

    // Signing again must not overwrite the field that was corrupted.
    let signers = [kit.resign, kit.rebind];
    if (path.includes('bindingSig')) signers = [];
    else if (path.includes('authSig')) signers = [kit.rebind];
    const sign = ([first, ...others]) => {
      try {
        return first ? first(copy) : copy;
      } catch {
        // The corruption makes this way of signing impossible. Try the next, or leave the old signatures.
        return sign(others);
      }
    };
    yield { name: `${path.join('.').replace('.action.value', '')} ${name}`, build: () => sign(signers).toBinary() };
  }
}
