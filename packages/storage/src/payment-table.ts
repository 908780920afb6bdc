import * as v from 'valibot';
import { withMessagesInHex } from './message-fields.ts';
import { OlderRecord } from './payment-format-2.ts';
import { Payment } from './payment.ts';
import { fromJson, type Table, toJson } from './table.ts';

export const payments: Table<Payment> = {
  // Format 1's name for the table.
  name: 'broadcasts',
  id: ({ id }) => id,
  encode: payment => toJson(withMessagesInHex(payment)),
  decode: bytes => v.parse(v.union([Payment, OlderRecord]), fromJson(bytes)),
};
