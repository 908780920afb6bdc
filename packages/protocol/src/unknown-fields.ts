import { type AnyMessage, isMessage, type Message } from '@bufbuild/protobuf';

/**
 * The path of a field that our schema lacks, at any depth, such as "actions[0].spend field 9". Such a field survives
 * into the bytes that are signed, but cannot be shown to the user.
 */
export function findUnknownField(message: Message, path = ''): string | undefined {
  const type = message.getType();
  const [unknown] = type.runtime.bin.listUnknownFields(message);
  if (unknown) return `${path} field ${unknown.no}`.trim();

  for (const member of type.fields.byMember()) {
    const held: unknown = (message as AnyMessage)[member.localName];
    const { case: name, value } =
      member.kind === 'oneof' ? (held as { case?: string; value?: unknown }) : { case: member.localName, value: held };
    const children: unknown[] = Array.isArray(value) ? value : [value];
    for (const [i, child] of children.entries()) {
      if (!isMessage(child)) continue;
      const found = findUnknownField(child, `${path && `${path}.`}${name}${Array.isArray(value) ? `[${i}]` : ''}`);
      if (found) return found;
    }
  }
  return undefined;
}
