export { assembleLineIons } from './ions';
export { assembleLineActin } from './actin';
