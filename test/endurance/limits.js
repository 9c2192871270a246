// What a long run of blood must keep to.
const LIMITS = { crossings: 0, areaRatio: 0.5, aspect: 10, stepShare: 1 / 3 };

/** The worst of a run that `simulate` returned. The warnings cover the meshes between output times, by the same limits. */
export function worstOf({ series, meshes = [], leastStep, warnings }) {
  const triangles = meshes.filter((row) => row.max_triangle_aspect > 0);
  const meanStep = series.at(-1).time_s / series.at(-1).step;
  return {
    crossings: Math.max(...series.map((row) => row.crossings)),
    areaRatio: Math.min(...triangles.map((row) => row.min_triangle_area_ratio)),
    aspect: Math.max(...triangles.map((row) => row.max_triangle_aspect)),
    meanStep,
    stepShare: leastStep / meanStep,
    warnings,
  };
}

/** Sentences, none for a sound run. */
export function breachesOf({ crossings, areaRatio, aspect, stepShare, warnings }) {
  return [
    crossings > LIMITS.crossings && `There were ${crossings} crossings.`,
    areaRatio < LIMITS.areaRatio && `A triangle fell to ${areaRatio.toFixed(2)} of its area.`,
    aspect > LIMITS.aspect && `A triangle's longest edge was ${aspect.toFixed(1)} times its height.`,
    stepShare < LIMITS.stepShare && `The step fell to ${stepShare.toFixed(2)} of its mean.`,
    ...warnings,
  ].filter(Boolean);
}
