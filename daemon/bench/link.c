#include "daemon/bench/link.h"

static const struct link_kind no_link = {0};

static struct dq_host *open_gpio(struct link *link, struct error *error)
{
    return dq_host_open_gpio(link->settings->adc.gpio_chip, &link->settings->host.wiring,
                             link->wake_fd, error);
}

static const struct link_kind on_gpio = {.name = "gpio", .needs_priority = true, .open = open_gpio};

static struct dq_host *open_serial(struct link *link, struct error *error)
{
    return dq_host_open_serial(link->settings->host.device, link->wake_fd, error);
}

static const struct link_kind on_serial = {.name = "serial", .open = open_serial};

static struct dq_host *open_listener(struct link *link, struct error *error)
{
    return dq_host_open_listener(link->settings->adc.gpio_chip, link->settings->listen_line,
                                 link->wake_fd, error);
}

static const struct link_kind listening = {
    .name = "listen", .overhears = true, .needs_priority = true, .open = open_listener};

static struct dq_host *open_sim(struct link *link, struct error *error)
{
    return dq_host_open_sim(&(struct dq_sim_chip){sim_chip_read, sim_chip_write, &link->chip},
                            error);
}

static const struct bq_gauge *sim_gauge(const struct link *link)
{
    return &link->chip.gauge;
}

static struct bq_gauge sim_gauge_without_faults(const struct link *link)
{
    struct sim_chip healthy = link->chip;

    sim_chip_set_errors(&healthy, &(struct sim_chip_errors){0});
    return healthy.gauge;
}

static void sim_install(struct link *link, const struct bq_gauge *gauge)
{
    sim_chip_init(&link->chip, gauge);
}

static void sim_advance(struct link *link, const struct bq_inputs *pins, int64_t duration_us)
{
    sim_chip_advance(&link->chip, pins, (uint64_t)duration_us);
}

static void sim_press(struct link *link)
{
    bq_gauge_press(&link->chip.gauge);
}

static void sim_set_faults(struct link *link, const struct sim_chip_errors *errors,
                           enum dq_sim_fault wire)
{
    sim_chip_set_errors(&link->chip, errors);
    if (link->host)
        dq_host_set_sim_fault(link->host, wire);
}

static const struct link_kind simulation = {
    .name = "sim",
    .simulated = true,
    .instant = true,
    .open = open_sim,
    .gauge = sim_gauge,
    .gauge_without_faults = sim_gauge_without_faults,
    .install = sim_install,
    .advance = sim_advance,
    .press = sim_press,
    .set_faults = sim_set_faults,
};

void link_init(struct link *link, const struct settings *settings, int wake_fd)
{
    static const struct link_kind *const kinds[] = {[DQ_OFF] = &no_link,
                                                    [DQ_SIMULATED] = &simulation,
                                                    [DQ_ON_GPIO] = &on_gpio,
                                                    [DQ_ON_SERIAL] = &on_serial,
                                                    [DQ_LISTENING] = &listening};

    *link =
        (struct link){.kind = kinds[settings->host.mode], .settings = settings, .wake_fd = wake_fd};
}
