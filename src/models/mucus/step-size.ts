import { interactionOf } from './column.js';
import type { MucusSettings } from './schema.js';

/** More could empty a cell whose two faces both flow out. */
export const COURANT = 0.4;
/** The first step, in times for an ion to cross a cell. After it, a step is at most a share of the time so far. */
const FIRST_CROSSINGS = 1;
const SHARE_OF_TIME = 0.02;

/** The decay rate of the shortest wave, θn θs f″ k² / (ξ + k² (θs νn + θn νs)), at its worst over θn and α. */
function fastestRelaxation({ network, solvent, domain, gel, bath }: MucusSettings): number {
  const { base, rise } = interactionOf(network);
  const interaction = Math.max(Math.abs(base), Math.abs(base + rise));
  const rates = Array.from({ length: 21 }, (_, index) => {
    const fraction = (Math.max(gel.fraction, bath.fraction) * index) / 20;
    const rest = 1 - fraction;
    // The last term bounds the pressure of the network's counter-ions.
    const stiffness =
      rest / network.chainLength + fraction * (1 + rest * interaction) + network.sites / (rest * solvent.molarity);
    const friction = (network.drag * domain.spacing ** 2) / 4 + rest * network.viscosity + fraction * solvent.viscosity;
    return (network.energyDensity * stiffness) / friction;
  });
  return Math.max(...rates);
}

export function automaticStep(settings: MucusSettings, time: number, speed: number): number {
  const { network, domain, ions } = settings;
  const crossing = domain.spacing ** 2 / Math.max(0, ...Object.values(ions).map(({ diffusivity }) => diffusivity));
  const forIons = Math.max(FIRST_CROSSINGS * crossing, SHARE_OF_TIME * time);
  const forNetwork = Math.min(0.5 / fastestRelaxation(settings), (COURANT * domain.spacing) / speed);
  return network.frozen && Number.isFinite(forIons) ? forIons : Math.min(forIons, forNetwork);
}
