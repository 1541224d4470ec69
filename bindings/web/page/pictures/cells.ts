// The codes of src/live.rs: a cell's kind in the high byte, and a vehicle's speed in the low one.

export const Kind = { empty: 0, zone: 1, ramp: 2, closed: 3, green: 4, red: 5, front: 6, body: 7 } as const;

export const kindOf = (code: number): number => code >> 8;
export const speedOf = (code: number): number => code & 0xff;
export const isVehicle = (code: number): boolean => kindOf(code) >= Kind.front;

export interface Vehicle {
  lane: number;
  /** From the start of the stretch. */
  front: number;
  length: number;
  speed: number;
}

/** The vehicles whose fronts are in a row. `wraps` says that its last cell leads to its first. */
export function vehiclesIn(row: Uint16Array, lanes: number, wraps: boolean): Vehicle[] {
  const cells = row.length / lanes;
  const vehicles: Vehicle[] = [];
  for (let lane = 0; lane < lanes; lane++) {
    const codes = row.subarray(lane * cells, (lane + 1) * cells);
    const isBody = (cell: number): boolean =>
      kindOf((wraps ? codes.at(cell) : codes[cell]) ?? 0) === Kind.body;
    codes.forEach((code, front) => {
      if (kindOf(code) !== Kind.front) return;
      let length = 1;
      while (isBody(front - length)) length++;
      vehicles.push({ lane, front, length, speed: speedOf(code) });
    });
  }
  return vehicles;
}
