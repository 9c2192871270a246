export { invertMixtureBoxes } from './boxes';
export { applyMixture, normaliseMixture, weighMixture } from './operator';
export { relaxMixture } from './relaxation';
export { transferMixture } from './transfer';
export { clearMixture, lowerMixture, mixMixture, multiplyMixture, sumMixture } from './vectors';
export { packMixture, packMixtureFraction, unpackMixture } from './vectors';
