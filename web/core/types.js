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
 * @property {{type: string, state: string, problem: string | null} | null} stimulus
 */

/**
 * @typedef {object} Device
 * @property {Record<string, number | null> | null} registers
 * @property {Record<string, boolean> | null} flags
 * @property {Record<string, number | null> | null} fields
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
 * @typedef {Device & {link: string, via: string, age_s: number | null, stale: boolean, simulated: boolean,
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
 * @property {string | null} started_at
 * @property {{id: number | null, name: string | null}} pack
 * @property {Health} health
 * @property {Inputs} inputs
 * @property {Emulation} emu
 * @property {Dut | null} dut
 * @property {boolean} slave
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
 *   chemistry: string, open_points_line: string}} Gauge
 */

/**
 * @typedef {{name: string, emu: number, dut: number, low: number | null, high: number | null,
 *   mask: number, verdict: string}} CompareRow
 * @typedef {{value: number, uncertainty: number}} Estimate
 * @typedef {{time_s: number, explanation: string, inputs: {sr_mv: number, current_ma: number,
 *   sb_v: number, temp_c: number, temp_assumed: boolean}}} Divergence
 * @typedef {{verdict: string, explanation: string, since_s: number, moved_mah: number,
 *   unknown: string[], registers: CompareRow[], first_divergence: Divergence | null,
 *   gain_error_pct: Estimate | null, offset_error_uv: Estimate | null}} Comparison
 */

/**
 * @typedef {{id: number, time_s: number, type: string, text: string}} BenchEvent
 * @typedef {{min: (number | null)[], max: (number | null)[]}} Series
 * @typedef {{from_s: number, to_s: number, time_s: number[], series: Record<string, Series>,
 *   events: BenchEvent[]}} History
 * @typedef {{from_s: number, to_s: number, known_s: number} & Record<'charged_mah' | 'discharged_mah' |
 *   'charged_wh' | 'discharged_wh' | 'mean_current_ma' | 'mean_pack_v' | 'mean_cell_v' |
 *   'mean_temp_c', number | null>} Totals
 */

/**
 * @typedef {{symbol: string, help: string, min_us: number, max_us: number | null}} TimingWindow
 * @typedef {{sender: string, kind: string, start_us: number, low_us: number, window: string,
 *   margin_us: number, cell_us: number | null, cell_window: string | null,
 *   cell_margin_us: number | null}} Pulse
 * @typedef {{operation: string, address: number | null, register: string | null,
 *   value: number | null, link: string, margin_us: number | null, role: string,
 *   reply_bits: number | null, note: string | null, pulses: Pulse[]}} Transaction
 * @typedef {{count: number, outside: number, min_us: number | null, max_us: number | null}} Timing
 * @typedef {{simulated?: boolean, windows: Record<string, TimingWindow>,
 *   timing: Record<string, Timing>,
 *   transactions: Transaction[]}} Trace
 */

/**
 * @typedef {{state: string, text: string}} Finding
 * @typedef {Finding & {checks: (Finding & {name: string})[]}} Health
 * @typedef {{label: string, within: boolean | null, text: string}} Measurement
 * @typedef {{health?: Health | null, cells?: Finding | null, capacity_mah?: number | null,
 *   energy_wh?: number | null, rated_pct?: number | null, resistance_mohm?: number | null,
 *   lmd_before_mah?: number | null, lmd_after_mah?: number | null,
 *   discharge?: {began_s: number, ended_s: number} | null,
 *   measurements?: {text: string, items: Measurement[]} | null,
 *   characterization?: {text: string, line: string, seen: Record<string, string>} | null}} Results
 * @typedef {{text: string, sentence?: string, check: boolean, state: string, began_s: number | null,
 *   message: string | null, doing?: string | null, finding?: string | null}} Step
 * @typedef {{id: number, name: string, kind: string, state: string, reason: string | null,
 *   started_at: string | null, duration_s: number, period_s: number, checks: number,
 *   checks_passed: number, samples: number, samples_lost: number, loss_text: string | null,
 *   verdict: string | null, first_divergence: string | null, chip: string, straps: string,
 *   cells: number, pack_chip?: string | null, inputs_simulated: boolean, dut_simulated: boolean,
 *   pack_id: number | null, pack_name: string | null, notes: string, results?: Results | null,
 *   findings?: string[], warnings?: string[], trips?: {text: string}[]}} RunSummary
 * @typedef {RunSummary & {steps: Step[], settings: Record<string, string>}} Run
 */

/**
 * @typedef {{name: string | null, chip: string, straps: Straps, cells: number, chemistry: string,
 *   capacity_mah: number | null, sense_mohm: number, notes: string}} PackFields
 * @typedef {PackFields & {id: number, name: string, run_count: number, last_run_at: string | null,
 *   on_bench: boolean}} Pack
 */

export {};
