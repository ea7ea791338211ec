// The shapes of the pit's answers. docs/page.md lists the routes.

/** @import { Verdict } from './dom.js' */

/** @typedef {[number, number]} Point Metres east and north. */
/** @typedef {{channel: string, plot: boolean}} Tile */
/** @typedef {[value: number, tone: string] | null} Bar */
/**
 * @typedef {Tile & {label: string, text: string, unit: string, stale: boolean, alarm: boolean, low: number | null,
 *   warning: boolean, warn_low: number | null, warn_high: number | null, on: string, shortfall: string,
 *   high: number | null, columns: ([number, number] | null)[], bars: Bar[], bar_scale: [number, number],
 *   lowest: string, highest: string}} Gauge
 */
/**
 * @typedef {{gauges: Gauge[], speed: Gauge, position: Point | null, position_stale: boolean, has_line: boolean,
 *   laps: {number: number, current: string, last: string, best: string, gap: string, slower: boolean | null,
 *   advice: string}}} Data
 */
/** @typedef {{path: [number, number, number][], line: [Point, Point] | null, coverage?: {address: string, path: Track["path"]}[]}} Track */
/**
 * @typedef {{id: number, name: string, min: number, max: number, step: number, value: number, inactive?: boolean,
 *   menu?: {value: number, name: string}[]}} CameraControl
 */
/**
 * @typedef {{settings: Record<string, string>, one_picture: boolean, address: string, other_car: string | null,
 *   busy: boolean, duplex: boolean, applied: Verdict, call: Verdict, check: Verdict,
 *   camera: {controls?: CameraControl[], short_exposure?: boolean} | null}} Controls
 */
/**
 * @typedef {{run: string, now_ms: number, has_car: boolean, title: string, link: Verdict, running: boolean,
 *   picture: {verdict: Verdict, live_within_ms: number | null, slow: boolean, figures: string},
 *   shape: [number, number], talker: string | null, driver_level: number, alarms: Verdict[], faults: Verdict[],
 *   health: {name: string, verdict: Verdict | null}[], data: Data, controls: Controls | null}} State
 */
export {};
