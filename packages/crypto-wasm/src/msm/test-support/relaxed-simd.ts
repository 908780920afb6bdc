// Lets this process, and its threads, run the floating-point kernel as a browser does. Node 20 needs a flag for it.
import { setFlagsFromString } from 'node:v8';

if (parseInt(process.versions.node) < 21) setFlagsFromString('--experimental-wasm-relaxed-simd');
