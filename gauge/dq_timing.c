#include "gauge/dq_timing.h"

/* The stop hold (tSH, 700 us) and stop valid (tSV, 2950 us) times follow from these. */
const struct dq_window dq_windows[DQ_WINDOW_COUNT] = {
    [DQ_WINDOW_BREAK] = {"break", "tB", "The low of a break", 3000, DQ_NO_LIMIT},
    [DQ_WINDOW_RECOVERY] = {"recovery", "tBR", "The high after a break", 1000, DQ_NO_LIMIT},
    [DQ_WINDOW_HOST_ONE] = {"host_one", "tSTRH, tDSU", "The low of the host's 1", 0, 750},
    [DQ_WINDOW_HOST_ZERO] = {"host_zero", "tDV, tSSU", "The low of the host's 0", 1500, 2250},
    [DQ_WINDOW_HOST_CELL] = {"host_cell", "tCYCH", "From one of the host's bits to the next", 3000,
                             DQ_NO_LIMIT},
    [DQ_WINDOW_REPLY_DELAY] = {"reply_delay", "",
                               "From the command's last bit to the reply, as the host takes it", 0,
                               DQ_LONGEST_DELAY_US},
    [DQ_WINDOW_CHIP_ONE] = {"chip_one", "tSTRB, tDSU", "The low of the chip's 1", 500, 750},
    [DQ_WINDOW_CHIP_ZERO] = {"chip_zero", "tDV, tSSU", "The low of the chip's 0", 1500, 2250},
    [DQ_WINDOW_CHIP_CELL] = {"chip_cell", "tCYCB", "From one of the chip's bits to the next", 3000,
                             6000},
};

enum dq_pulse_kind dq_classify(int64_t low_us)
{
    if (low_us <= DQ_LONGEST_ONE_US)
        return DQ_PULSE_ONE;
    return low_us <= DQ_LONGEST_ZERO_US ? DQ_PULSE_ZERO : DQ_PULSE_BREAK;
}

const struct dq_window *dq_low_window(enum dq_sender sender, enum dq_pulse_kind kind)
{
    if (sender == DQ_FROM_CHIP) /* A chip sends no break, so that is a 0 that is far too long. */
        return &dq_windows[kind == DQ_PULSE_ONE ? DQ_WINDOW_CHIP_ONE : DQ_WINDOW_CHIP_ZERO];
    if (kind == DQ_PULSE_BREAK)
        return &dq_windows[DQ_WINDOW_BREAK];
    return &dq_windows[kind == DQ_PULSE_ONE ? DQ_WINDOW_HOST_ONE : DQ_WINDOW_HOST_ZERO];
}

int32_t dq_margin_us(const struct dq_window *window, int32_t span_us)
{
    const int32_t span = span_us < 0 ? 0 : span_us;
    const int32_t above = window->min_us ? span - window->min_us : DQ_NO_LIMIT;
    const int32_t below = window->max_us == DQ_NO_LIMIT ? DQ_NO_LIMIT : window->max_us - span;

    return above < below ? above : below;
}
