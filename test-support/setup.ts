import fc from 'fast-check';

// A fixed seed makes every property test repeatable. GLOAM_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.GLOAM_SEED ?? 377) });
