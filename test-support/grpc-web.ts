export function frame(flag, payload) {
  const header = Buffer.of(flag, 0, 0, 0, 0);
  header.writeUInt32BE(payload.length, 1);
  return Buffer.concat([header, payload]);
}

export const trailer = (status = 0) => frame(128, Buffer.from(`grpc-status:${status}\r\n`));
