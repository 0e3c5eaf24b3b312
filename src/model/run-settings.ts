/** The settings of a run that are compared with those of the run before, by the name that an event gives them. */
export type RunSettings = Readonly<Record<string, string | number | boolean>>;

export const NO_SETTINGS: RunSettings = {};
