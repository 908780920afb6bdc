export { checkBackupSize, DamagedBackup, formatBackup, parseBackup } from './backup.ts';
export { describeMerge, mergeBackup } from './merge-backup.ts';
export { message, withMessagesInHex } from './message-fields.ts';
export { checkNewPassword, PASSWORD_LENGTH } from './password.ts';
export { payments } from './payment-table.ts';
export { type Intent, Payment, PaymentHead, type Row } from './payment.ts';
export { randomBytes } from './seal.ts';
export { type Databases, type KeyValueStore, newHead, type RowFile, type RowReader, type SealedRow } from './stores.ts';
export { jsonTable, ONLY, put, remove, type Table, type Write } from './table.ts';
export * as tables from './tables.ts';
export { idOf, type Page, priceId, type StoredEntry } from './tables.ts';
export { type AtStage, Gathering, Problem, Quotes, RecordHead, TransactionRecord } from './transaction-record.ts';
export { storeOverFile } from './values.ts';
export {
  type Account,
  AUTO_LOCK_MINUTES,
  type Birthday,
  type Contact,
  isOffline,
  LIMITS,
  NO_NODE,
  type NodeSetting,
  type SignerKind,
  type StoredWallet,
  type VaultContents,
} from './vault-contents.ts';
export {
  clearVault,
  type Copies,
  mendSecondCopy,
  NotSaved,
  recoverVault,
  saveVault,
  type Slot,
  vaultCondition,
  type VaultTrouble,
} from './vault-copies.ts';
export {
  addWallet,
  canSign,
  checkRecordLimits,
  editWallet,
  removeWallet,
  renameWallet,
  saveAccount,
  saveAssetLabel,
  saveContact,
  saveCounterpartyContact,
  saveNote,
  walletIn,
} from './vault-edits.ts';
export {
  createVault,
  DamagedVault,
  NewerVault,
  parseVault,
  type Phrases,
  readPhrase,
  readPhrases,
  readVault,
  unlockVault,
  upgradeVault,
  type Vault,
  writeVault,
  WrongPassword,
} from './vault.ts';
export {
  type Changes,
  DamagedDatabase,
  deleteWalletDatabase,
  openWalletDatabase,
  type Version,
  type WalletDatabase,
} from './wallet-database.ts';
