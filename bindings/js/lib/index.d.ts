/**
 * Opens a blob that `wayword build` has made, and checks its checksums. The bytes are copied.
 *
 * Rejects with a {@link WaywordError} whose code is `bad_blob` if they are no whole blob.
 */
export function open(blob: Bytes, options?: OpenOptions): Promise<Atlas>;

/**
 * The blob that a patch from `wayword diff` makes of `blob`, which stays as it is.
 *
 * Rejects with a {@link WaywordError} whose code is `bad_patch` if the patch is damaged, or is for another blob.
 */
export function applyPatch(blob: Bytes, patch: Bytes, options?: Pick<OpenOptions, "wasm">): Promise<Uint8Array>;

export type Bytes = ArrayBufferView | ArrayBufferLike;

export interface OpenOptions {
  /** @deprecated It has no effect, since every atlas takes live data. */
  live?: boolean;
  /** The steps of one call. The default is 20,000,000. */
  maxWork?: number;
  /** The MiB of one search. The default is 512. */
  maxMemory?: number;
  /** `wayword/wayword.wasm`, or its address, if a bundler has moved it. */
  wasm?: Bytes | URL | string | object;
}

/**
 * An open blob. Its methods take the parameters of the server's `/v1`, return its answers, and throw its refusals as a
 * {@link WaywordError}. Each holds up its thread until it is done. The memory is freed with the last reference.
 */
export interface Atlas {
  /** The routes as the text of a GPX file. */
  route(parameters: RouteParameters & { format: "gpx" }): string;
  /** The fastest route that matches. Having none is no error. */
  route(parameters: RouteParameters): RouteAnswer;
  /** A page of the journeys that a passenger expects. */
  plan(parameters: PlanParameters): PlanAnswer;
  /** What can be boarded at a stop or a station, by its expected time. */
  departures(parameters: DeparturesParameters): DeparturesAnswer;
  /** The calls of one trip. */
  trip(parameters: TripParameters): TripAnswer;
  /** The cost from each of up to 500 origins to each of up to 500 destinations. */
  matrix(parameters: MatrixParameters): MatrixAnswer;
  /** For each origin, the sum over the destinations that it reaches within some costs. */
  access(parameters: AccessParameters): AccessAnswer;
  /** Isochrones as GeoJSON, the widest first. */
  reach(parameters: ReachParameters): ReachAnswer;
  /** The places that a text may mean, the best first. */
  find(parameters: FindParameters): { places: Place[] };
  /** OSRM's answer to a request as JSON, which has `coordinates` and any of OSRM's options. */
  osrm(
    service: "route" | "table" | "nearest" | "trip" | "match",
    profile: string,
    request: { coordinates: readonly Position[] | string; [option: string]: unknown },
  ): Record<string, any>;
  /** Follows this live data from now on, in place of any earlier. With none, the timetable holds again. */
  setLive(...sources: LiveSource[]): Live | null;
}

/** The message names the cause and the remedy. An atlas stays usable after any of them. */
export class WaywordError extends Error {
  private constructor();
  /** A later release may add codes. */
  code: "bad_request" | "bad_location" | "bad_pattern" | "too_big" | "limit" | "internal" | "bad_blob" | (string & {});
  /** Where a bad pattern's fault lies, in characters from 1. */
  column?: number;
}

/** A name or an address, `LAT,LON`, `node:ID` or `stop:ID`. */
export type Location = string;
/** Text is local to the data, such as `08:10` or `2026-06-01T08:10`. */
export type Time = string | Date;
/** Such as `90s`, `30m` or `2h`. */
export type Duration = string;
export type OneOrMore<T> = T | readonly T[];
/** GTFS-Realtime trip updates or alerts, or GBFS's `station_status.json`. Name the feed where a blob has several. */
export type LiveSource = Bytes | { feed?: string; bytes: Bytes };

/** Each means what the command's flag of that name does. */
export interface SearchParameters {
  /** A declared pattern's name, or an expression. The default is the first declared. */
  pattern?: string;
  modes?: string;
  /** The default is now. */
  depart?: Time;
  horizon?: Duration;
  window?: Duration;
  visit?: OneOrMore<string>;
  /** Such as `pharmacy=10m`. */
  stay?: OneOrMore<string>;
  /** GeoJSON polygons whose streets are closed. */
  avoid?: string | object;
  exclude?: OneOrMore<string>;
  "max-left-turns"?: number;
}

/** Whom an answer is written for. */
export interface AudienceParameters {
  /** A tag such as `de` or `pt-BR`. */
  language?: string;
  units?: "metric" | "imperial";
  /** The feed's `rider_category_id`. */
  rider?: string;
  /** The feed's `fare_media_id`. */
  "fare-media"?: string;
}

export interface PlanParameters extends Omit<SearchParameters, "window">, AudienceParameters {
  from: Location;
  to: Location;
  "arrive-by"?: Time;
  /** The default is 5. */
  count?: number;
  /** A page's `earlier` or `later`, with the other parameters unchanged. */
  page?: string | null;
  via?: OneOrMore<Location>;
  "max-walk"?: number;
}

export interface DeparturesParameters extends Pick<SearchParameters, "depart" | "horizon"> {
  stop: Location;
  /** The default is 10. */
  count?: number;
  language?: string;
}

export interface TripParameters {
  /** The feed's `trip_id`. */
  id: string;
  /** The service day, such as `2026-06-01`. The default is today. */
  date?: string;
  /** Of a trip that runs by frequency, it takes the run that leaves its first stop then or next. */
  start?: Time;
  language?: string;
}

export interface RouteParameters extends SearchParameters, AudienceParameters {
  from: Location;
  to: Location;
  "arrive-by"?: Time;
  alternatives?: number;
  /** The direction in which the route begins, in degrees from north. */
  heading?: number;
  via?: OneOrMore<Location>;
  "best-order"?: boolean;
  "max-meters"?: number;
  "max-walk"?: number;
  "max-shared"?: number;
  epsilon?: number;
  simple?: boolean;
  engine?: string;
  overdo?: number;
}

export interface MatrixParameters extends SearchParameters {
  origins: readonly Location[];
  destinations: readonly Location[];
  "arrive-by"?: Time;
  percentiles?: OneOrMore<number>;
  "reached-only"?: boolean;
  "max-meters"?: number;
  "max-walk"?: number;
}

export interface AccessParameters extends Omit<MatrixParameters, "reached-only"> {
  /** For each quantity, such as `jobs`, its amount at each destination. Without any, it counts the `destinations`. */
  sum?: Readonly<Record<string, readonly number[]>>;
  /** Up to 8 durations, or on a table costs. */
  within: OneOrMore<Duration | number>;
}

export interface ReachParameters extends SearchParameters {
  from: Location;
  /** Finds from where `from` is reached by then. */
  "arrive-by"?: Time;
  /** Up to 8 durations, or on a table costs. */
  within: OneOrMore<Duration | number>;
}

export interface FindParameters {
  text: string;
  /** `LAT,LON`. */
  near?: string;
  limit?: number;
}

export type Position = [lon: number, lat: number];

export interface Place {
  name: string;
  kind: string;
  /** Its kind for a reader, such as `railway station`. */
  label: string;
  area: string;
  lat: number;
  lon: number;
  /** A house number that the map lacks. The place is then its street. */
  missing_number: string | null;
  /** Means just this place. */
  location: Location;
}

/** What came of the live data. `time` is that of its oldest snapshot. */
export interface Live {
  time: string | null;
  trips: number;
  alerts: number;
  stations: number;
  unmatched: number;
  unreadable: number;
  lost_seats: number;
}

/** Costs are in seconds, or in a table's own unit. Times are local to the data. */
export interface Figures {
  cost: number;
  meters: number;
  wait: number;
  depart: string | null;
  arrive: string | null;
  /** The seconds by which each time is ahead of UTC. `null` in a blob without a timetable. */
  depart_offset?: number | null;
  arrive_offset?: number | null;
  ascent: number | null;
  descent: number | null;
}

export interface Route extends Figures {
  status: "ok";
  rides: number;
  /** In metres. */
  walk: number;
  /** What was minimized: the cost, and the extras of any preferences. */
  weight: number;
  /** `null` without a ride, and if any ride's fare is unknown. */
  fare?: Fare | null;
  legs: Leg[];
}

/** Amounts are exact decimals, such as `2.80`. */
export interface Fare {
  amount: string;
  currency: string;
  tickets: { id: string; name: string | null; amount: string; first_leg: number; last_leg: number }[];
}

export type PlanAnswer = Pick<RouteAnswer, "places" | "reason" | "message" | "warnings" | "pattern" | "live"> & {
  journeys: Route[];
  /** The `page` for the journeys before these. `null` where the timetable ends. */
  earlier: string | null;
  later: string | null;
};

export interface Departure extends Omit<Ride, "stops" | "stays_seated" | "cancelled"> {
  /** The service day of its trip. */
  date: string;
  /** When its run leaves the first stop, by the timetable. */
  start: string;
  depart: string;
  depart_offset: number;
  platform: string | null;
  stop_id: string;
  stop_name: string;
  pickup: Arrangement | null;
  is_cancelled: boolean;
}

export interface DeparturesAnswer {
  departures: Departure[];
  /** What a name was taken for. */
  place: Place | null;
  warnings: string[];
  live: Live | null;
}

export interface TripAnswer extends Omit<Ride, "stays_seated" | "cancelled"> {
  date: string;
  start: string;
  is_cancelled: boolean;
  shape: Position[];
  live: Live | null;
}

/** One must phone the agency in advance, or ask the driver. */
export type Arrangement = "phone" | "driver";

export type NoRoute = { status: "no_route"; legs: [] } & { [Key in Exclude<keyof Route, "status" | "legs">]: null };

export type RouteAnswer = (Route | NoRoute) & {
  /** What each name was taken for. */
  places: { from: Place | null; via: (Place | null)[]; to: Place | null };
  /** The vias' positions after `best-order`. */
  order?: number[];
  /** Only without a route: `budget`, `constraint`, `horizon`, `outside`, `pattern` or `unknown`. More may be added. */
  reason?: string;
  /** Only without a route: the cause and its remedy. */
  message?: string;
  /** Only if the pattern cuts one end off: the nearest point that has a route in its place. */
  nearest?: { end: "from" | "to"; lat: number; lon: number; meters: number };
  /** Such as of a feed that does not cover the day. */
  warnings?: string[];
  pattern: string;
  engine: string;
  settled: number;
  live: Live | null;
  /** Routes with fewer rides, or those that `window` or `alternatives` asks for. */
  choices: Route[];
};

export interface Leg extends Figures {
  /** `walk`, `bike`, `rental`, `car`, `ride`, `visit`, `stay`, or a table's `edges`. */
  mode: string;
  profile?: [meters: number, height: number | null][];
  directions: string[];
  maneuvers: Maneuver[];
  /** Where it ends, if that is beside its street. */
  side: "left" | "right" | null;
  ride?: Ride;
  place?: string | null;
  /** Of a visit, as the map has them. `null` if they are unknown. */
  opening_hours?: string | null;
  steps: Step[];
  shape: Position[];
}

export interface Maneuver {
  kind: string;
  modifier: string | null;
  exit: number | null;
  /** What a motorway's exit has on its signs. */
  exit_number: string | null;
  roundabout_name: string | null;
  /** From left to right. */
  lanes: { indications: string[]; valid: boolean }[];
  name: string | null;
  road_class: string;
  number: string | null;
  towards: string | null;
  notes: string[];
  position: Position;
  bearing: number;
  step: number;
  meters: number;
  cost: number;
}

export interface Step {
  from: Location;
  to: Location;
  name: string | null;
  /** `null` if it spells no letter of the pattern. */
  tags: string[] | null;
  cost: number;
  meters: number;
}

export interface Ride {
  vehicle: string;
  line: string;
  headsign: string;
  trip_id: string | null;
  route_id?: string | null;
  agency: string | null;
  color: string | null;
  text_color: string | null;
  stays_seated: boolean;
  /** The seconds by which it leaves late, if live data tells. */
  delay: number | null;
  is_added: boolean;
  cancelled: string[];
  alerts: { header: string; description: string; url: string; effect: string }[];
  stops: Stop[];
}

export interface Stop {
  id: string;
  name: string;
  position: Position;
  arrive: string;
  depart: string;
  arrive_offset?: number;
  depart_offset?: number;
  pickup?: Arrangement;
  drop_off?: Arrangement;
  platform?: string;
  time_zone?: string;
  local_arrive?: string;
  local_depart?: string;
  local_arrive_offset?: number;
  local_depart_offset?: number;
  arrive_delay?: number;
  depart_delay?: number;
  is_skipped?: true;
}

/** A row for each origin, with `null` where there is no route. */
export type Costs = (number | null)[][];

export interface AccessAnswer extends Pick<MatrixAnswer, "warnings" | "places" | "live"> {
  /** Under a name such as `jobs`, or with percentiles `jobs_p25`: for each origin, a sum for each limit. */
  sums: Record<string, number[][]>;
  /** The limits, as costs. */
  within: number[];
}

export interface MatrixAnswer {
  /** Without a `window`. */
  costs?: Costs;
  [percentile: `costs_p${number}`]: Costs | undefined;
  /** With `reached-only`: lists with an item for each pair that has a cost. The first two hold positions in the request. */
  reached?: {
    origins: number[];
    destinations: number[];
    costs?: number[];
    [percentile: `costs_p${number}`]: (number | null)[] | undefined;
  };
  /** One for each location that the blob lacks, and then those that a route would have. */
  warnings: string[];
  places?: { origins?: (Place | null)[]; destinations?: (Place | null)[] };
  live?: Live;
}

export interface ReachAnswer {
  type: "FeatureCollection";
  features: {
    type: "Feature";
    properties: { within: number; pattern: string; place?: string };
    geometry: { type: "MultiPolygon"; coordinates: Position[][][] };
  }[];
  warnings?: string[];
  live?: Live;
}
