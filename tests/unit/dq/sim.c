/* The host's public face, on the simulated wire. */
#include <string.h>

#include "hal/clock.h"
#include "hal/dq/host.h"
#include "tests/unit/dq/fake_chip.h"
#include "tests/unit/unit.h"

static uint8_t registers[128];
static struct dq_host *host;
static struct dq_result result;

static uint8_t read_register(void *context, uint8_t address)
{
    return ((uint8_t *)context)[address];
}

static void write_register(void *context, uint8_t address, uint8_t value)
{
    ((uint8_t *)context)[address] = value;
}

static void set_up(void)
{
    struct error error;

    unit_seed(0);
    host =
        dq_host_open_sim(&(struct dq_sim_chip){read_register, write_register, registers}, &error);
    ck_assert_ptr_nonnull(host);
}

static bool run(struct dq_step step)
{
    ck_assert(!dq_host_take_result(host, &result));
    dq_host_start(host, &(struct dq_job){1, {step}});
    ck_assert(dq_host_take_result(host, &result));
    return result.steps_done == 1;
}

TEST(each_fault_has_its_link_and_the_wire_recovers_from_any_order_of_them)
{
    static const char *const links[] = {"ok", "no_reply", "stuck_low", "bad_timing"};

    set_up();
    for (int i = 0; i < 2000; i++) {
        const enum dq_sim_fault fault = (enum dq_sim_fault)unit_between(0, 3);
        const struct dq_step step = {.operation = i % 2 ? DQ_WRITE_CHECKED : DQ_READ,
                                     .address = (uint8_t)unit_between(0, 127),
                                     .value = (uint8_t)unit_random()};

        dq_host_set_sim_fault(host, fault);
        ck_assert_int_eq(run(step), fault == DQ_SIM_HEALTHY);
        ck_assert_str_eq(dq_link_name(result.link), links[fault]);
        if (fault == DQ_SIM_HEALTHY)
            ck_assert_int_eq(result.value, i % 2 ? step.value : registers[step.address]);
    }
    dq_host_close(host);
}

TEST(a_cut_reply_says_how_many_bits_came)
{
    struct error error;

    set_up();
    dq_host_set_sim_fault(host, DQ_SIM_CUT_REPLIES);
    ck_assert(!run((struct dq_step){.operation = DQ_READ, .address = LMD}));
    dq_host_explain(host, &result, &error);
    ck_assert_ptr_nonnull(strstr(error.text, "5 of 8 bits"));
    dq_host_close(host);
}

TEST(frames_are_within_the_table_and_never_overlap)
{
    struct dq_host_stats stats;
    struct dq_pulses pulses;
    struct dq_frame frame;
    int64_t end_ns = clock_now_ns();
    uint64_t count = 0;

    set_up();
    for (int i = 0; i < 500; i++) {
        ck_assert(run((struct dq_step){(enum dq_operation)(i % 5), NACH, NACL, (uint8_t)i, 0}));
        ck_assert_int_le(result.time_ns, clock_now_ns());
        for (; dq_host_take_frame(host, &frame); count++) {
            dq_frame_pulses(&frame, &pulses);
            ck_assert_int_eq(pulses.count, frame.operation == DQ_BREAK ? 1 : 17);
            ck_assert_int_ge(pulses.margin_us, 0);
            ck_assert_int_gt(frame.start_ns, end_ns);
            end_ns = frame.start_ns + frame.edge_us[frame.edge_count - 1] * NS_PER_US;
        }
    }
    dq_host_get_stats(host, &stats);
    ck_assert_int_eq(count, 1000);
    ck_assert_int_eq(stats.frames[DQ_LINK_OK], count);
    dq_host_close(host);
}
