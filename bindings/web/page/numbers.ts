const grouping = new Intl.NumberFormat("en-US");

export function grouped(count: number): string {
  return grouping.format(count);
}

/** To so many significant digits, without trailing zeros. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}
