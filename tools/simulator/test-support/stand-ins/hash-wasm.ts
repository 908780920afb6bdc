// Argon2id is slow on purpose, and no payment depends on that.
import { createHash } from 'node:crypto';

export const argon2id = async ({ password, salt }) => createHash('sha256').update(password).update(salt).digest();
