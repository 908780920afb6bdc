export { buildRealNode as setup } from '../build.ts';
