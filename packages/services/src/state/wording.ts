// Puts a transaction into words, and notes what the words depend on, so that they can be stored and known to be stale.
import type { ViewingKey } from '@gloam/crypto-wasm';
import { assetKey, formatNumber, positionIdOf, viewTransaction } from '@gloam/protocol';
import { entryOfTransaction, type Names, toPlain } from '@gloam/protocol/history';
import { actionsOfKind } from '@gloam/protocol/portfolio';
import { idOf, type StoredEntry } from '@gloam/storage';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Records } from './records.ts';
import { viewContextOf } from './view-context.ts';

/** Raise this whenever the words of an entry change. Wallets then word their stored entries again. */
const EDITION = 1;

export function openingsIn(info: TransactionInfo): StoredEntry['opens'] {
  const positions = actionsOfKind('positionOpen', [info]).flatMap(({ action }) => action.position ?? []);
  if (positions.length === 0) return undefined;
  return Object.fromEntries(positions.map(each => [idOf(positionIdOf(each)), bytesToHex(each.toBinary())]));
}

export interface Wording {
  word: (info: TransactionInfo) => StoredEntry;
  isStale: (stored: StoredEntry) => boolean;
}

/** `openings` has every position that the wallet is known to have opened, as `StoredEntry` does. */
export function wordingOf(key: ViewingKey, records: Records, openings: ReadonlyMap<string, string>): Wording {
  const context = viewContextOf(key, records);
  const validatorName = (id: string): string | undefined =>
    records.stake?.validators.find(({ validator }) => bytesToHex(validator?.identityKey?.ik ?? new Uint8Array()) === id)
      ?.validator?.name;

  const answerers: Record<string, (subject: string) => string | undefined> = {
    style: () => `${EDITION} ${formatNumber(12_345_678n, 1)}`,
    asset(id) {
      const metadata = context.metadataOf(new AssetId({ inner: new Uint8Array(hexToBytes(id)) }));
      return metadata && bytesToHex(sha256(metadata.toBinary()).subarray(0, 8));
    },
    validator: validatorName,
    opening: id => String(openings.has(id)),
    // A claim names its swap's transaction, which may be fetched after it.
    swap: id => records.swaps.get(id)?.source?.toJsonString(),
  };
  const known = new Map<string, string>();
  function answerTo(question: string): string {
    if (!known.has(question)) {
      const [kind = '', subject = ''] = question.split(' ');
      known.set(question, answerers[kind]?.(subject) ?? '');
    }
    return known.get(question)!;
  }

  return {
    isStale({ answers }) {
      for (const question in answers) if (answers[question] !== answerTo(question)) return true;
      return false;
    },
    word(info) {
      const answers: StoredEntry['answers'] = { style: answerTo('style') };
      function ask(kind: string, subject: string): string {
        answers[`${kind} ${subject}`] = answerTo(`${kind} ${subject}`);
        return subject;
      }
      const names: Names = {
        metadataOf: assetId => {
          ask('asset', assetKey(assetId));
          return context.metadataOf(assetId);
        },
        validator: identity => identity && validatorName(ask('validator', bytesToHex(identity.ik))),
        openingOf(id) {
          const hex = openings.get(ask('opening', idOf(id)));
          return hex === undefined ? undefined : Position.fromBinary(hexToBytes(hex));
        },
      };
      const { view } = viewTransaction(info.transaction!, {
        ...context,
        metadataOf: names.metadataOf,
        swapByNullifier(nullifier) {
          const swap = context.swapByNullifier(nullifier);
          if (swap) ask('swap', idOf(swap.swapCommitment));
          return swap;
        },
      });
      const entry = entryOfTransaction(new TransactionInfo({ id: info.id, height: info.height, view }), names);
      return {
        id: idOf(info.id),
        height: Number(info.height),
        entry: entry && toPlain(entry),
        answers,
        opens: openingsIn(info),
      };
    },
  };
}
