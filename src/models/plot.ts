/** A column of the series that the page plots, its title, and the factor into the title's unit. */
export type Plot = [column: string, title: string, gain: number];
