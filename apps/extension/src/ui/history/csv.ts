// A module of its own, so that the CSV library is loaded only for an export.
export { toCsv } from '@gloam/protocol/history';
