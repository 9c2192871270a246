export { addNetworkForces, findOsmoticPressure } from './forces';
export { findLinkSources, relaxNetworkLinks } from './links';
export { surveyNetwork } from './survey';
export { carryNetworkField, crossNetworkEdges, predictNetworkEdges } from './transport';
