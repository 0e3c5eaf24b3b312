/** Orders by code units, so that the order is the same in every locale. */
export function compareText(a = '', b = ''): number {
  return Number(a > b) - Number(a < b);
}
