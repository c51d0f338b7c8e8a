// A recording, as `panels.py` and `explorer.py` write it. An array "by frame" has an item for each frame.

export type Value = string | number | boolean;
export type Settings = Record<string, Value>;
export type Point = [number, number];

export interface Control {
  name: string;
  label: string;
  kind: "slider" | "choice" | "switch";
  values: Value[];
  labels: string[];
  disabled: boolean;
  most?: number; // a slider's value counts as this, if it is higher
}

export interface Recording {
  name: string;
  settings: Settings; // the controls' values, and the seed
  controls: Control[];
  seeds: number; // how many there are to be had; 0 if there is no end
  unit: string; // what a frame is called
  pace: number; // milliseconds for a frame
  opening: number;
  sentences: string[]; // by frame
  landmarks: [number, string][];
  panels: Panel[];
  main?: number; // the one to show first
  ghost: string; // the run's name when it is held; empty if it cannot be
  notice: string;
  game: Game | null;
}

export interface Game {
  rival: number;
  optimum: number;
}

export type Panel = Plan | Chart | Ranking | Heat;

interface Frame {
  title: string | string[]; // one, or by frame
  name?: string; // on its button
}

export interface Plan extends Frame {
  kind: "plan";
  sites: Point[];
  cell: Point | null; // the floor that a location takes up; null to draw it as a dot
  keys: boolean;
  rooms: string[];
  names: string[];
  flows: [number, number, number][];
  moves: number[][]; // by frame: facility, location, facility, location...; location -1 is nowhere yet
  marks: number[][][] | null; // by frame: the facilities that move, that are involved, and that rest
  links: [number, number, string, string][][] | null; // by frame: two locations, a role and a label
  weights: (number[] | null)[] | null; // by frame: each location's chance, in per cent
  drag: { flow: number[][]; distance: number[][]; unit: string } | null;
}

export interface Layer {
  mark: "line" | "area" | "dots" | "stars" | "links" | "band" | "rules" | "levels" | "circles";
  x: number[];
  y: number[];
  x2?: number[];
  y2?: number[];
  colour: string | null;
  label: string;
  size: number;
  opacity?: number;
  dashed?: boolean;
  stripes?: boolean; // its rules or levels are one unit of their axis wide
  since?: number[]; // the frame in which each point appears
  until?: number[]; // the last in which it is there
  preview?: boolean; // points yet to come are drawn faintly
  cursor?: boolean;
  ghost?: boolean;
}

export interface Scene {
  box: [number, number, number, number];
  layers: Layer[];
}

export interface Chart extends Frame {
  kind: "chart";
  x: string; // no label means no axes, and one scale for both
  y: string;
  scale: "linear" | "log" | "root";
  scenes: Scene[];
  scene: number[] | null; // by frame
}

/** A label, the bar's length from -1 to 1, a figure, a note, a role, and perhaps a colour. */
export type Row = [string, number, string, string, string, (string | null)?];

export interface Ranking extends Frame {
  kind: "ranking";
  rows: Row[][]; // by frame
  signed: boolean;
}

export interface Heat extends Frame {
  kind: "heat";
  x: string;
  y: string;
  names: string[];
  columns: number;
  tables: string[]; // a letter for each cell: "m" is 0, and "y" and "a" are the darkest above and below
  table: number[]; // by frame
  signed: boolean;
  key: string;
  ringed: number[][] | null; // by table: a column for each row
  crossed: number[][][] | null; // by frame: the rows and the columns to outline
}

/** What the player's buttons set. Python sees it too. */
export interface PlayerState {
  frame: number;
  playing: boolean;
  speed: number;
  ghost: boolean;
}

/** Where recordings come from. */
export interface Host {
  request(settings: Settings): Promise<Recording>;
  report(state: PlayerState): void;
  swapped(frame: number, i: number, j: number): void;
  silence: string; // what to say if a request gets no answer
}
