export { correctTriangles } from './triangles';
export { advanceSmoothStage, planSmoothStages, slipSamples } from './smooth-stages';
export { stageAmplification } from './stages';
