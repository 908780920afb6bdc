/** Mainnet's public nodes. The live list is not signed, so this one changes only with a new release of Gloam. */
export const MAINNET_NODES = [
  { name: 'Rotko Networks', url: 'https://rpc.penumbra.fi' },
  { name: 'ghostinnet', url: 'https://penumbra.grpc.ghostinnet.com' },
  { name: 'Validatus', url: 'https://grpc.penumbra.validatus.com' },
  { name: 'Bryanlabs', url: 'https://penumbra.bryanlabs.net' },
];
