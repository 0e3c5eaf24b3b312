/** A mistake that the user can mend. It is shown as its message alone, without a stack trace. */
export class UserError extends Error {}
