// AssemblyScript, compiled to dist/kernels.wasm. A usize is an address in the arena, or a count.
export { binaryPass, markLaggards } from './binary';
export { logarithms } from './math';
export { scoreRows, squaredLengths } from './rows';
export { softmaxPass } from './softmax';
export { countRows, sumByClass, weightRows } from './terms';
export { clear, interleave, readPrivate, readShared, shareRatios } from './vectors';
export { idOfWord, idsOfWords } from './word-table';
export { lowerAscii, scanWords } from './words';
