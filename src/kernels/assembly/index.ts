// AssemblyScript, compiled to dist/kernels.wasm. A usize is an address in the arena, or a count.
export { binaryPass, markLaggards, readCoefficients, writeCosts } from './binary';
export { denseProducts } from './dense';
export { subtractProducts } from './distances';
export { logarithms } from './math';
export { countConfusion, fillLogOdds, rankingAreas, totalLogLoss } from './metrics';
export { costTotals, scoreRows, squaredLengths } from './rows';
export { softmaxPass } from './softmax';
export { countRows, numberByFrequency, sumByClass, weightRows } from './terms';
export { divideEntries, nextContender } from './trees';
export { allFinite, clear, gatherMargins, interleave, readPrivate, readShared, shareRatios, total } from './vectors';
export { idOfWord, idsOfWords } from './word-table';
export { lowerAscii, scanWords } from './words';
export { chooseWorkingRows, workingPass } from './working-set';
