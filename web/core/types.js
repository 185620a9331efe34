/* The API's replies, as far as the dashboard reads them. /api/v1/openapi.json has them whole. */

/**
 * @typedef {object} Inputs
 * @property {boolean} ok
 * @property {boolean} simulated
 * @property {boolean} clipped
 * @property {number | null} sr_mv
 * @property {number | null} sb_v
 * @property {number | null} current_ma
 * @property {number | null} average_current_ma
 * @property {number | null} cell_v
 * @property {number | null} pack_v
 * @property {number | null} temp_c
 * @property {string} temp_source
 * @property {number} gap_s
 * @property {string} mode
 * @property {string[]} held
 * @property {{at_s: number, duration_s: number} | null} replay
 */

/**
 * @typedef {object} Device
 * @property {Record<string, number> | null} registers
 * @property {Record<string, boolean> | null} flags
 * @property {Record<string, number> | null} fields
 * @property {number | null} nac_mah
 * @property {number | null} lmd_mah
 * @property {number | null} soc_pct
 * @property {number | null} average_current_ma
 * @property {number | null} time_remaining_s
 * @property {string[] | null} leds
 * @property {boolean | null} empty
 */

/**
 * @typedef {Record<string, string>} Straps
 * @typedef {{gain_error_pct: number, offset_error_uv: number, fault: string, wire: string}} Faults
 * @typedef {Device & {dcr: number, counting: boolean, restart_gap_s: number | null}} Emulation
 * @typedef {Device & {link: string, age_s: number | null, stale: boolean, simulated: boolean,
 *   own_slave: boolean, leds_inferred: boolean, straps: Straps | null, faults: Faults | null}} Dut
 * @typedef {{name: string, on: boolean, simulated: boolean, line: number | null,
 *   interlocked: boolean, tripped: boolean, reason: string | null, warning: string | null}} Output
 */

/**
 * @typedef {object} Status
 * @property {string} chip
 * @property {Straps} straps
 * @property {boolean} simulated
 * @property {number} time_s
 * @property {number} speed
 * @property {string} started_at
 * @property {Inputs} inputs
 * @property {Emulation} emu
 * @property {Dut | null} dut
 * @property {{verdict: string, explanation: string, diverged: string[]}} compare
 * @property {Output[]} outputs
 * @property {{id: number, name: string, kind: string, exclusive: boolean, step: number,
 *   step_count: number} | null} run
 * @property {{held: boolean, holder: string | null, until: string | null}} lease
 * @property {{name: string, text: string}[]} problems
 */

/**
 * @typedef {{name: string, mask: number, help: string}} Field
 * @typedef {{name: string, address: number, readable: boolean, writable: boolean,
 *   used_mask: number, help: string, fields: Field[]}} Register
 * @typedef {{name: string, help: string, led_count: number, has_empty_pin: boolean,
 *   pins: {name: string, levels: string[], help: string}[], registers: Register[],
 *   words: {name: string, high: string, low: string}[]}} Chip
 * @typedef {{pfc: number, pfc_mah: number, counts_per_mvh: number, display: string,
 *   self_discharge_days: number | null, full_on_reset: boolean, sense_mohm: number, cells: number,
 *   chemistry: string}} Gauge
 */

/**
 * @typedef {{name: string, emu: number, dut: number, low: number | null, high: number | null,
 *   mask: number, verdict: string}} CompareRow
 * @typedef {{value: number, uncertainty: number}} Estimate
 * @typedef {{time_s: number, explanation: string, inputs: {sr_mv: number, current_ma: number,
 *   sb_v: number, temp_c: number}}} Divergence
 * @typedef {{verdict: string, explanation: string, since_s: number, moved_mah: number,
 *   unknown: string[], registers: CompareRow[], first_divergence: Divergence | null,
 *   gain_error_pct: Estimate | null, offset_error_uv: Estimate | null}} Comparison
 */

/**
 * @typedef {{id: number, time_s: number, type: string, text: string}} BenchEvent
 * @typedef {{min: (number | null)[], max: (number | null)[]}} Series
 * @typedef {{from_s: number, to_s: number, time_s: number[], series: Record<string, Series>,
 *   events: BenchEvent[]}} History
 */

/**
 * @typedef {{symbol: string, help: string, min_us: number, max_us: number | null}} TimingWindow
 * @typedef {{sender: string, kind: string, start_us: number, low_us: number, window: string,
 *   margin_us: number, cell_us: number | null, cell_window: string | null,
 *   cell_margin_us: number | null}} Pulse
 * @typedef {{operation: string, address: number | null, register: string | null,
 *   value: number | null, link: string, margin_us: number | null, pulses: Pulse[]}} Transaction
 * @typedef {{simulated: boolean, windows: Record<string, TimingWindow>,
 *   transactions: Transaction[]}} Trace
 */

/**
 * @typedef {{text: string, check: boolean, state: string, began_s: number | null,
 *   message: string | null}} Step
 * @typedef {{id: number, name: string, kind: string, state: string, reason: string | null,
 *   started_at: string, duration_s: number, period_s: number, checks: number,
 *   checks_passed: number, samples: number, samples_lost: number, verdict: string | null,
 *   first_divergence: string | null, chip: string, straps: string, inputs_simulated: boolean,
 *   dut_simulated: boolean}} RunSummary
 * @typedef {RunSummary & {steps: Step[], settings: Record<string, string>}} Run
 */

export {};
