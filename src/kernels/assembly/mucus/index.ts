export { solveMucusMotion } from './motion';
export { transportMucus } from './transport';
export { diffuseMucusIons } from './ions';
