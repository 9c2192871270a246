export { cutGridCells } from './cut-cells';
