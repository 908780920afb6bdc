// `keys.ts` fills this in. The stand-in for the spend key cannot import that file, which itself imports crypto-wasm.
export const signing = { authorize: undefined, fullViewingKey: undefined };
