import { GloamError } from '@gloam/protocol';

export class Locked extends GloamError {
  constructor() {
    super('unauthenticated', 'Gloam is locked. Unlock it from the toolbar and try again.');
  }
}
