export { findHermiteWeights } from './hermite';
export { finishPlateletField, formPlateletSide, solveBoxHelmholtz } from './grid-step';
export { gatherFours, multiplyDenseRows } from './transfer';
