// The road in motion: the whole stretch, and a close-up in which single vehicles can be followed.

import type { Place } from "../protocol";
import { isVehicle, Kind, kindOf, type Vehicle, vehiclesIn } from "./cells";
import { ASPHALT, cellColour, css, speedColour } from "./colours";
import { loop, type Point, straight, type Track } from "./track";
import type { View } from "./view";

const MARK_MS = 900;
const OUTLINE = "#7b8290";
/** A bend is drawn as straight pieces of about so many pixels. */
const PIECE = 5;

export class RoadPicture {
  private readonly pen: CanvasRenderingContext2D | null;
  private vehicles: Vehicle[] = [];
  /** What each cell showed when last no vehicle hid it. */
  private ground = new Uint16Array();
  private tracks: Track[] = [];
  /** The share of the last step that the vehicles have yet to move. */
  private lag = 0;
  private mark: { place: Place; until: number } | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private view: View,
  ) {
    this.pen = canvas.getContext("2d");
  }

  get isMarking(): boolean {
    return this.mark !== undefined;
  }

  /** Lays the road out for the canvas's present size. */
  setView(view: View): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { lanes, closeUp } = view;
    const whole = { start: 0, length: view.stretch.length };
    this.view = view;
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    const roadWidth = Math.min(lanes * 0.1, 0.17) * height;
    const closeHeight = Math.min(lanes * 0.17, 0.34) * height;
    const ring = { left: 3, top: 3, width: width - 6, height: height - 6 };
    const inset = view.wraps ? roadWidth + 0.14 * height : 0;
    const closeTop = (view.wraps ? 0.5 : 0.26) * height - closeHeight / 2;
    this.tracks = [
      view.wraps
        ? loop(ring, whole, lanes, roadWidth)
        : straight({ left: 0, top: height - roadWidth - 3, width, height: roadWidth }, whole, lanes),
      straight({ left: inset, top: closeTop, width: width - 2 * inset, height: closeHeight }, closeUp, lanes),
    ];
  }

  clear(): void {
    this.vehicles = [];
    this.ground = new Uint16Array();
  }

  show(row: Uint16Array): void {
    if (this.ground.length !== row.length) this.ground = new Uint16Array(row.length);
    row.forEach((code, index) => {
      if (!isVehicle(code)) this.ground[index] = code;
    });
    this.vehicles = vehiclesIn(row, this.view.lanes, this.view.wraps);
  }

  /** Circles a place for a moment. */
  markPlace({ lane, cell }: Place): void {
    this.mark = { place: { lane, cell: cell - this.view.stretch.start }, until: performance.now() + MARK_MS };
  }

  /** Where on the road the vehicle is that is drawn nearest to a point of the canvas. */
  nearest([x, y]: Point): Place | undefined {
    let best: { place: Place; distance: number } | undefined;
    for (const track of this.tracks) {
      for (const vehicle of this.vehicles.filter(({ front }) => covers(track, front))) {
        const [atX, atY] = track.at(this.noseOf(vehicle) - vehicle.length / 2, vehicle.lane);
        const distance = Math.hypot(atX - x, atY - y);
        const place = { lane: vehicle.lane, cell: vehicle.front + this.view.stretch.start };
        if (!best || distance < best.distance) best = { place, distance };
      }
    }
    return best?.place;
  }

  draw(lag: number): void {
    const { pen } = this;
    const [whole, closeUp] = this.tracks;
    if (!pen || !whole || !closeUp) return;
    this.lag = lag;
    if (this.mark && this.mark.until < performance.now()) this.mark = undefined;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.canvas.width / devicePixelRatio, this.canvas.height / devicePixelRatio);
    this.drawEnlargement(pen, whole, closeUp);
    for (const track of this.tracks) {
      this.drawGround(pen, track);
      this.drawVehicles(pen, track);
    }
    for (const track of this.tracks) this.drawMark(pen, track);
  }

  private noseOf({ front, speed }: Vehicle): number {
    return front + 1 - this.lag * speed;
  }

  /** Joins the close-up to the part of the road that it shows. */
  private drawEnlargement(pen: CanvasRenderingContext2D, whole: Track, closeUp: Track): void {
    const { start, length } = closeUp.cells;
    const { lanes } = this.view;
    if (length === whole.cells.length) return;
    stroke(pen, whole, [start, start + length], (lanes - 1) / 2, lanes * whole.laneWidth + 5, OUTLINE);
    pen.beginPath();
    for (const cell of [start, start + length]) {
      const from = whole.at(cell, lanes - 0.5);
      const isAbove = from[1] < closeUp.at(cell, 0)[1];
      pen.moveTo(...from);
      pen.lineTo(...closeUp.at(cell, isAbove ? lanes - 0.5 : -0.5));
    }
    pen.lineWidth = 1;
    pen.strokeStyle = "#c3c8d1";
    pen.stroke();
  }

  private drawGround(pen: CanvasRenderingContext2D, track: Track): void {
    const { start, length } = track.cells;
    const { lanes, stretch } = this.view;
    stroke(pen, track, [start, start + length], (lanes - 1) / 2, lanes * track.laneWidth, ASPHALT);
    for (let lane = 0; lane < lanes; lane++) {
      const codes = this.ground.subarray(lane * stretch.length + start).subarray(0, length);
      for (let from = 0, to = 1; from < codes.length; from = to++) {
        const code = codes[from] ?? 0;
        while (codes[to] === code) to++;
        if (kindOf(code) === Kind.empty) continue;
        const end = Math.max(to, from + 3 / track.cellPixels);
        stroke(pen, track, [start + from, start + end], lane, track.laneWidth, css(cellColour(code, 0)));
      }
      if (lane > 0) stroke(pen, track, [start, start + length], lane - 0.5, 1, "#fff");
    }
  }

  private drawVehicles(pen: CanvasRenderingContext2D, track: Track): void {
    const first = track.cells.start;
    const last = first + track.cells.length;
    for (const vehicle of this.vehicles) {
      const nose = this.noseOf(vehicle);
      const pixels = vehicle.length * track.cellPixels;
      const isLarge = pixels >= 5;
      const drawnLength = (isLarge ? pixels - 1.5 : Math.max(pixels, 1)) / track.cellPixels;
      const from = track.isLoop ? nose - drawnLength : Math.max(nose - drawnLength, first);
      const to = track.isLoop ? nose : Math.min(nose, last);
      if (from >= to) continue;
      const colour = css(speedColour(vehicle.speed, this.view.topSpeed));
      if (isLarge && !track.isLoop) {
        const [x, y] = track.at(from, vehicle.lane);
        const width = Math.min(0.6 * track.laneWidth, 0.8 * pixels);
        pen.beginPath();
        pen.roundRect(x, y - width / 2, (to - from) * track.cellPixels, width, [1, width / 2, width / 2, 1]);
        pen.fillStyle = colour;
        pen.fill();
      } else {
        stroke(pen, track, [from, to], vehicle.lane, 0.72 * track.laneWidth, colour);
      }
    }
  }

  private drawMark(pen: CanvasRenderingContext2D, track: Track): void {
    if (!this.mark || !covers(track, this.mark.place.cell)) return;
    pen.beginPath();
    pen.arc(...track.at(this.mark.place.cell + 0.5, this.mark.place.lane), 13, 0, 2 * Math.PI);
    pen.lineWidth = 2.5;
    pen.strokeStyle = css(speedColour(1, 2));
    pen.stroke();
  }
}

function covers({ cells }: Track, cell: number): boolean {
  return cells.start <= cell && cell < cells.start + cells.length;
}

function stroke(
  pen: CanvasRenderingContext2D,
  track: Track,
  [from, to]: readonly [number, number],
  lane: number,
  width: number,
  colour: string,
): void {
  const pieces = track.isLoop ? Math.ceil(((to - from) * track.cellPixels) / PIECE) : 1;
  pen.beginPath();
  for (let piece = 0; piece <= pieces; piece++) {
    pen.lineTo(...track.at(from + ((to - from) * piece) / pieces, lane));
  }
  pen.lineWidth = width;
  pen.strokeStyle = colour;
  pen.stroke();
}
